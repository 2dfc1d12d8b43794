"""River files, and JMA's tables of rivers."""
