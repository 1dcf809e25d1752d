"""`python -m mclstudy`."""

from mclstudy.cli import main

if __name__ == "__main__":
    main()
