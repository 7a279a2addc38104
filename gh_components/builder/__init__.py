"""Writes the user objects, the example definitions, the component reference and the yak package, without .NET."""
