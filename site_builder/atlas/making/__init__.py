"""Makes the atlas from the packages of the `atlas` extra. Run `make atlas`; equal packages give equal bytes."""
