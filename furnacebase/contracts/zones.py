"""The names by which a stepped load's sections, in a calculation, find the zones of a mesh."""

_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


def numeral(index: int) -> str:
    """The name of the section with this index, from the top: I for 0."""
    number = index + 1
    tens = _UNITS[number // 10 % 10].translate(str.maketrans("IVX", "XLC"))
    return "C" * (number // 100) + tens + _UNITS[number % 10]
