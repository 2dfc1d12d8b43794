"""Maps as SVG, from the atlas. Outlines are worked out once; only colours and labels follow the verdicts."""
