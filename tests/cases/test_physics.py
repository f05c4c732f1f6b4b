"""The mesh, its ghosts and the interaction, in two dimensions."""

import numpy as np
import pytest
from scipy.special import exp1

from apwb.physics.ends import End, sides
from apwb.physics.ghosts import inside, padded
from apwb.physics.grid import Axis, Grid
from apwb.physics.interaction import Interaction

GRID = Grid((Axis(-4, 4, 80), Axis(-3, 3, 40)))


def ends(*kinds):
    return dict(zip(sides(len(kinds) // 2), map(End, kinds), strict=True))


def test_a_place_keeps_the_digits_that_tell_cells_apart():
    survey = Grid((Axis(512000, 512010, 10), Axis(5400000, 5400004, 4)))
    assert survey.place((2, 7)) == survey.place(27) == "x = 512007.5, y = 5400002.5"
    assert (survey.face_shape(0), survey.face_shape(1)) == ((4, 11), (5, 10))


@pytest.mark.parametrize("width", [1, 2, 3])
def test_ghosts_of_any_width_wrap_and_mirror(width):
    cells = np.arange(1.0, 9).reshape(2, 4)
    wide = padded(cells, ends("wall", "wall", "periodic", "periodic"), width, normal=0)
    expected = np.pad(cells, ((width, width), (0, 0)), "wrap")
    expected = np.pad(expected, ((0, 0), (width, width)), "symmetric")
    expected[:, :width] *= -1
    expected[:, -width:] *= -1
    np.testing.assert_array_equal(wide, expected)
    np.testing.assert_array_equal(inside(wide, width), cells)


def test_a_fixed_end_keeps_its_ghost_and_an_open_one_repeats_its_cell():
    wide = padded(np.array([9.0, 1, 2, 9]), ends("fixed", "extrapolate"), 2, has=1)
    assert wide.tolist() == [9, 9, 1, 2, 2, 2]


def newton(x, y):
    return np.log(np.hypot(x, y)) / (2 * np.pi)


def test_the_potential_of_a_gaussian_converges_at_second_order():
    errors = []
    for cells in (30, 60):
        grid = Grid((Axis(-4, 4, 2 * cells), Axis(-4, 4, cells)))
        r2 = sum(each**2 for each in grid.points(ghosts=True))
        potential = Interaction(newton, grid, [False, False]).potential(inside(np.exp(-r2)))
        errors.append(np.abs(potential - (np.log(r2) + exp1(r2)) / 4).max())
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


def test_a_singular_cell_is_integrated_exactly():
    own = Interaction(lambda x, y: 1 / np.hypot(x, y), GRID, [False, False]).weights[0, 0]
    a, b = GRID.spacing
    assert own == pytest.approx(2 * a * np.arcsinh(b / a) + 2 * b * np.arcsinh(a / b), rel=1e-6)


@pytest.mark.parametrize("periodic", [(True, True), (True, False), (False, True)])
def test_a_periodic_axis_takes_the_nearest_image(periodic):
    def bell(x, y):
        return np.exp(-(x**2 + y**2))

    rho = np.zeros(GRID.shape)
    rho[1, 2] = 1 / GRID.cell_volume
    apart = [each - at for each, at in zip(GRID.points(True), GRID.point((1, 2)), strict=True)]
    for k, period in enumerate((8, 6)):
        apart[k] -= periodic[k] * period * np.round(apart[k] / period)
    potential = Interaction(bell, GRID, periodic).potential(rho)
    np.testing.assert_allclose(potential, bell(*apart), atol=4e-3)


def test_gravity_pulls_alike_on_all_long_waves_to_second_order():
    squared, pull = Interaction(newton, GRID, [False, False]).response()
    assert (np.abs(pull - 1) < 1e-3 + squared * GRID.dy**2 / 6)[squared < 10].all()


@pytest.mark.parametrize(
    ("kernel", "message"),
    [(lambda x, y: x * y, "must be even"), (lambda x, y: 1 / (x**2 + y**2), "not integrable")],
)
def test_unfit_kernels_are_refused(kernel, message):
    with pytest.raises(ValueError, match=message):
        Interaction(kernel, GRID, [False, False])
