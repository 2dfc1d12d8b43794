"""Released functions and classes that the product no longer uses. The tables beside this folder lead here."""
