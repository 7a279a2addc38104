"""Units of length, by the names that Rhino gives them."""

from __future__ import annotations

from .errors import InputError

_MILLIMETRES = {
    "Angstroms": 1e-7,
    "Nanometers": 1e-6,
    "Microns": 1e-3,
    "Millimeters": 1.0,
    "Centimeters": 10.0,
    "Decimeters": 100.0,
    "Meters": 1e3,
    "Dekameters": 1e4,
    "Hectometers": 1e5,
    "Kilometers": 1e6,
    "Megameters": 1e9,
    "Gigameters": 1e12,
    "Microinches": 25.4e-6,
    "Mils": 25.4e-3,
    "Inches": 25.4,
    "Feet": 304.8,
    "Yards": 914.4,
    "Miles": 1609344.0,
    "PrinterPoints": 25.4 / 72,
    "PrinterPicas": 25.4 / 6,
    "NauticalMiles": 1852e3,
    "AstronomicalUnits": 1.495978707e14,
    "LightYears": 9.4607304725808e18,
    "Parsecs": 3.08567758e19,
}
UNITLESS = ("None", "Unset", "CustomUnits")
"""What a model's units are called when they tell no length."""
NO_UNITS = "The model has no units, so one unit counts as one millimetre."
"""How every warning of that begins, so that it is given only once."""

_SYMBOLS = {
    "Microns": "um",
    "Millimeters": "mm",
    "Centimeters": "cm",
    "Decimeters": "dm",
    "Meters": "m",
    "Kilometers": "km",
    "Inches": "in",
    "Feet": "ft",
    "Yards": "yd",
}
_SPELLINGS = {
    **{name.lower(): name for name in _MILLIMETRES},
    **{name.lower().removesuffix("s"): name for name in _MILLIMETRES},
    **{symbol: name for name, symbol in _SYMBOLS.items()},
    **dict.fromkeys(("µm", "μm", "micrometer", "micrometers"), "Microns"),
    **dict.fromkeys(("inch", '"', "″", "”"), "Inches"),
    **dict.fromkeys(("foot", "'", "′", "’"), "Feet"),
}
USUAL_SYMBOLS = ", ".join(_SYMBOLS.values())


def millimetres_per(units: str) -> float:
    """The length of one model unit in millimetres. A model without units counts as drawn in millimetres."""
    if units in UNITLESS:
        return 1.0
    if units not in _MILLIMETRES:
        raise InputError(f"The units {units!r} are unknown. Use Rhino's name, such as Millimeters, Meters or Feet.")
    return _MILLIMETRES[units]


def unit_named(word: str) -> str | None:
    """Rhino's name of the unit that a symbol or a word such as "metres" stands for, if it stands for one."""
    return _SPELLINGS.get(word.strip().lower().replace("metre", "meter").removesuffix("."))


def symbol_of(units: str) -> str:
    """How to write a unit after a number; nothing for a model without units."""
    return "" if units in UNITLESS else _SYMBOLS.get(units, units.lower())


def converted(length: float, source: str, target: str) -> float:
    """A length in other units. It is rounded to 15 digits, so that 12 mm is exactly the 0.012 m that one would type."""
    if source == target:
        return length
    return float(f"{length * millimetres_per(source) / millimetres_per(target):.15g}")
