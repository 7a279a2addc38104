import numpy as np
import pytest

from compas_bridge.text_rows import block, joined, lines_of, only_in, shortest


@pytest.mark.parametrize("decimals", [1, 4, 5, 16])
def test_decimals_are_right_to_their_last_place(decimals):
    random = np.random.default_rng(0)
    numbers = np.r_[random.normal(size=300) * 10.0 ** random.integers(-18, 16, 300), 0, 9999.99999, -0.99999999, 1e4]
    words = joined(block(f"%.{decimals}f\n", numbers)).decode().split()
    assert np.array(words, float) == pytest.approx(numbers, rel=3e-16, abs=0.51 * 10.0**-decimals)
    assert {len(word.partition(".")[2]) for word in words} == {decimals}
    assert all(word.partition(".")[0].lstrip("-") == str(abs(int(word.partition(".")[0]))) for word in words)


def test_counts_and_texts_are_written_as_python_writes_them():
    counts = np.array([1, 9, 10, 255, 9999, 10_000, 100_010_001])
    texts = ["", "a", "P12-2", "b c", "%", "d", "e"]
    expected = "".join(f"#{n - 1}={n:X} {text};" + "!" * (n > 255) for n, text in zip(counts.tolist(), texts))
    marks = only_in(counts > 255, "%s", ["!"] * 3)
    assert joined(block("#%d=%X %s;", counts - 1, counts, texts), marks) == expected.encode()
    assert joined(block("%d %.2f %s", counts[:0], np.zeros(0), [])) == b""


@pytest.mark.parametrize("text", [b"", b"\n", b"P1", b"P1\n\nROLL \xb0 UP\nC12-2"])
def test_the_lines_of_a_text_are_those_that_python_splits_off(text):
    assert lines_of(text).tolist() == text.split(b"\n")


def test_the_shortest_form_of_a_number_is_pythons():
    random = np.random.default_rng(0)
    scattered = random.normal(size=200) * 10.0 ** random.integers(-7, 12, 200)
    special = [0.0, -0.0, 100.0, 1e-4, 1e-5, 999999999.999999, 1e9, 1e300, -np.inf]
    numbers = np.concatenate([special, scattered, *(np.round(scattered, decimals) for decimals in range(8))])
    assert [joined(row) for row in shortest(numbers)] == [str(number).encode() for number in numbers.tolist()]
    assert joined(shortest(np.full(3, np.nan))) == b""
