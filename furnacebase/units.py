"""Units and standard values, in SI."""

KELVIN = 273.15
HOUR = 3600.0
GRAVITY = 9.80665
PRESSURE = 101_325.0
