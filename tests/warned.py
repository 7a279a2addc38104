"""Reading a warning as a user does."""

import re


def about(words, warnings):
    """The warnings that have these words."""
    return [warning for warning in warnings if words in warning]


def advised(pattern, warnings):
    """What the one warning with this pattern has in place of its {}: a value without spaces."""
    before, after = map(re.escape, pattern.split("{}"))
    (value,) = re.findall(rf"{before}(\S+){after}", " ".join(warnings))
    return value
