import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from scipy.spatial.distance import pdist

from gtnav.plots.style import literal, percent, scheme_looks, with_looks
from gtnav.schemes import SCHEMES


def lab(colour):
    """CIE L*a*b*, in which distance is how different two colours look."""
    to_xyz = np.array([[0.434, 0.376, 0.19], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])
    x, y, z = np.cbrt(to_xyz @ ((np.array(to_rgb(colour)) + 0.055) / 1.055) ** 2.4)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


def test_no_two_schemes_look_alike():
    looks = scheme_looks([*SCHEMES, "mine", "yours", "a third", "a fourth"]).values()
    assert pdist([lab(look["color"]) for look in looks]).min() > 30


def test_a_family_has_one_colour():
    one, other = scheme_looks(["forest:trees=2", "forest:trees=4"]).values()
    assert one["color"] == other["color"] and one["marker"] != other["marker"]


def test_the_lines_of_a_family_differ():
    one, other = with_looks(pd.DataFrame({"name": ["tree", "tree:repair=lazy"]})).look
    assert one["color"] == other["color"] and one["linestyle"] != other["linestyle"]


def test_a_scheme_keeps_its_look():
    assert scheme_looks(["mine", "tree:root=7"])["tree:root=7"] == scheme_looks(SCHEMES)["tree"]


@pytest.mark.parametrize(
    ("share", "text"), [(1, "100%"), (0.99996, "99.996%"), (0.01154, "1.15%"), (0, "0%")]
)
def test_only_all_is_written_as_100_percent(share, text):
    assert percent(share) == text


def test_a_long_name_keeps_both_its_ends():
    assert literal("fc00:1234:5678:9abc:def0", 11) == "fc00:…:def0"
