"""Japan's prefectures, municipalities and flood forecast areas. data/CREDITS.txt says where they come from.

`names` is read by every build. `outlines` and `postal` read their files on first use. `making` writes them all.
"""
