"""This package's released names that `furnacebase` defines."""

from furnacebase.errors import RunError as RunError
