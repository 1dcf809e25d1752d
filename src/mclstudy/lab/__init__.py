"""The Python side of the lab, which runs in a browser and so needs only NumPy. The page's scripts are in `lab/`."""
