import pytest

from medford.vocabulary.values.positions import with_a_lost_sign

COAST = [(34.4, -119.9), (34.3, -119.7), (34.2, -119.5)]


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([*COAST, (34.3, 119.7)], {(34.3, 119.7): 1}),
        ([(-17.5, -149.8)] * 5 + [(17.5, -149.8)], {(17.5, -149.8): 0}),
        ([(-17.5, -149.8)] * 5 + [(17.5, 149.8)], {(17.5, 149.8): 0}),
        (COAST, {}),
        ([], {}),
        # Nothing says which of two is right.
        ([(34.3, -119.7), (34.3, 119.7)], {}),
        # New Caledonia and Hawaii.
        ([(-21.1, 165.5), (-21.5, 165.8), (-22.2, 166.4), (21.3, -157.8)], {}),
        # Across the equator, and across the date line.
        ([(-1.0, 36.8), (-1.2, 36.8), (-1.4, 36.8), (1.1, 36.8)], {}),
        ([(-17.0, -179.5), (-17.1, -179.6), (-17.2, -179.7), (-17.0, 179.5)], {}),
    ],
)
def test_only_a_few_mirror_images_of_the_others_are_doubted(points, expected):
    assert with_a_lost_sign(points) == expected
