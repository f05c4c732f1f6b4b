"""`staggered-twin`: a step of the staggered scheme in NumPy, for any number of axes.

This is the definition, which the compiled kernel must match, and docs/staggered.md follows it
method by method. Start at `try_step`. ρ lives in the cells, and `u[k]` on the faces that axis `k`
crosses. Whatever is found here for the face of an open end, `boundary` overwrites.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from apwb.physics.grid import Array
from apwb.physics.problem import Problem
from apwb.schemes.staggered import control, medium, tuning
from apwb.schemes.staggered import ends as boundary
from apwb.schemes.staggered.control import ErrorEstimate, Measures, pace_of
from apwb.schemes.staggered.fields import FIELDS, shape_of
from apwb.schemes.staggered.friction import drag_line, foreseen
from apwb.schemes.staggered.layout import Layout
from apwb.schemes.staggered.operators import (
    ahead,
    behind,
    difference,
    from_upwind,
    jump,
    minmod,
    monotonised,
    to_cells,
    to_faces,
    upwind,
)
from apwb.schemes.staggered.records import DIAGONAL, STRETCH
from apwb.schemes.staggered.run import StaggeredRun

TINY = 1e-300


class Stage(NamedTuple):
    rho: Array
    u: Array


class StaggeredTwin(StaggeredRun):
    """The staggered scheme in plain NumPy: slow, but short enough to read and to change."""

    def __init__(self, problem: Problem, t: float = 0.0) -> None:
        self.axes, self.widths = range(problem.grid.ndim), problem.grid.spacing
        layout = Layout(problem, [0 if periodic else 2 for periodic in problem.periodic])
        rows = {name: np.zeros(shape_of(name, layout.shape)) for name in FIELDS}
        super().__init__(problem, t, layout, SimpleNamespace(**rows))
        # A subclass may know these two by the names that they had in earlier releases.
        self.rows.step, self.rows.share = rows["ledge"], rows["limiter"]
        # `boundary` sees the same arrays flat, so they are only ever written in place.
        self.flat = SimpleNamespace(**{name: row.ravel() for name, row in rows.items()})
        self.end_faces = list(self.ends.view(np.recarray))
        self.in_mesh = np.zeros(layout.shape, bool)
        self.in_mesh[layout.inside] = True
        self.open = np.isfinite(self.rows.crest)
        self.areas = [medium.face_area(self.setup, k) for k in self.axes]
        self.volume = medium.cell_volume(self.setup)
        if type(self).force is not StaggeredTwin.force and not problem.dt:
            self.doubts["force"] = "force: the step control does not see it, so give a `dt` too"
        self.differences = _difference_matrix(self.in_mesh)

    @np.errstate(all="ignore")
    def march(self, t_stop: float, last_step: float) -> bool:
        setup, run, rates = self.setup, self.progress, np.zeros(self.sources.columns)
        tables = self.at_ends.table, self.sources.table
        if self.unsurveyed:
            control.note_state(setup, run, self.survey())
        while run.t < t_stop and run.steps < last_step:
            if not control.begin_step(setup, run, tables, self.given, rates, t_stop):
                return False
            self.layout.put_cells(self.rows.source, self.source_field(rates))
            if error := self.try_step():
                control.finish_step(setup, run, self.survey(), error, t_stop)
            else:
                control.retry_shorter(run)
        return True

    def try_step(self) -> ErrorEstimate | None:
        """Take a step of `progress.dt`. If it fails, leave the state as it was and return None."""
        setup, rows, ends = self.setup, self.rows, self.end_faces
        self.pace = pace_of(self.progress)
        self.predict()
        if setup.interacts:
            self.attract()
        rows.shock[...] = rows.half * self.quadratic_viscosity()
        for k in self.axes:
            self.freeze(k)
        boundary.average_inflow(setup, ends, self.flat)
        boundary.close(setup, ends, self.given, self.flat, self.pace)

        first, second = self.stages()
        mean = Stage(*((1 - DIAGONAL) * first[n] + DIAGONAL * second[n] for n in (0, 1)))
        rows.second[...] = second.u
        boundary.settle(ends, self.flat)

        rho = self.move_mass(rows.carrier * mean.u)
        rows.trend[...] = [self.move_momentum(k, rho, mean.rho) * self.open[k] for k in self.axes]
        boundary.keep_trend(ends, self.flat)
        if self.outruns_mesh(mean.u, second.u) or not np.isfinite(rho + rows.trend).all():
            rows.trend[...] = 0
            return None
        estimate = self.bend(first, second)
        self.keep_account()
        rows.rho[...], rows.u[...] = rho, rows.u + rows.trend
        return estimate

    def divergence(self, fluxes: Array) -> Array:
        """δ(A F)/V."""
        return np.sum([jump(self.areas[k] * fluxes[k], k) for k in self.axes], axis=0) / self.volume

    # 1. The density halfway through the step.

    def predict(self) -> None:
        """An explicit half step. Every coefficient is taken at this density."""
        rows, dt = self.rows, self.pace.dt
        change = -dt * self.divergence(rows.flux)
        rows.gain[...] = np.maximum(dt * rows.source, np.minimum(-(rows.rho + change), 0))
        # Where sound outruns the step, it evens out all that the fluxes would heap up.
        change = np.clip(change + rows.gain, -self.pace.most_change, self.pace.most_change)
        rows.half[...] = np.maximum(rows.rho + 0.5 * change, 0) * self.in_mesh
        rows.enthalpy[...], rows.sound2[...] = medium.thermodynamics(self.setup, rows.half)
        self.wet = np.maximum(rows.half, self.setup.dry)

    @property
    def pressures(self) -> Array:
        return medium.pressure(self.setup, self.wet, self.rows.sound2)

    def imbalance(self, k: int) -> Array:
        """δμ, which is pressure and weight together. It vanishes at rest."""
        rows = self.rows
        return difference(rows.enthalpy, k) - rows.dphi[k] + difference(rows.potential, k)

    def theta(self, k: int) -> Array:
        """The factor that makes ρ̄ θ δψ the difference of the pressure, as a shock needs."""
        if medium.is_like_water(self.setup):
            return np.ones_like(self.wet)
        rises = difference(self.pressures, k), difference(self.rows.enthalpy, k)
        return medium.theta_between(self.setup, behind(self.wet, k), self.wet, *rises)

    def face_mass(self, k: int) -> Array:
        """ρ̄. Where a sink takes all that comes, what passes through stands in for it."""
        return np.maximum(to_faces(self.wet, k), -0.5 * to_faces(self.rows.gain, k))

    # 2. What the flow carries.

    def carried(self, k: int, rho: Array, heading: Array, drop: Array | float = 0.0) -> Array:
        """The density that crosses each face: `rho` from upwind, less what the bed holds back."""
        setup, rows, sign = self.setup, self.rows, np.where(heading > 0, 1.0, -1.0)
        own, sound2 = from_upwind(rho, heading, k), from_upwind(rows.sound2, heading, k)
        sloped = np.maximum(upwind(rho, self.density_rise(k), heading, k), setup.dry)
        carrier = medium.lifted(setup, sloped, sound2, self.ledge_ahead(k, sign))
        over = medium.lifted(setup, own, sound2, self.barrier(k, sign) + drop)
        carrier = np.where(rows.crest[k] > 0, np.minimum(carrier, over), carrier)
        return np.where((own > setup.dry) & self.open[k], carrier, 0.0)

    def rise(self, values: Array, k: int, linked: Array | bool = True) -> Array:
        """The limited slope across each point. It is level where two points are not `linked`."""
        differences = difference(values, k) * linked
        return monotonised(differences, ahead(differences, k))

    def density_rise(self, k: int) -> Array:
        steepest = tuning.STEEPEST_RISE * self.rows.rho
        return np.clip(self.rise(self.rows.rho, k, self.open[k]), -steepest, steepest)

    def ledge_ahead(self, k: int, sign: Array) -> Array:
        """The height of a ledge in the bed that faces the flow."""
        return np.maximum(sign * self.rows.ledge[k], 0)

    def barrier(self, k: int, sign: Array) -> Array:
        """The height of a crest above the upwind cell."""
        return np.maximum(-sign * self.rows.dphi[k], 0) + self.rows.crest[k]

    def critical_drop(self, k: int, heading: Array) -> Array:
        """Over a crest the flow is at most critical, however low it stands on the other side."""
        barrier = self.barrier(k, np.where(heading > 0, 1.0, -1.0))
        sound2, coming = from_upwind(self.rows.sound2, heading, k), self.speeds(k, heading)[0]
        drop = medium.drop_to_critical(self.setup, sound2, barrier, coming)
        return np.where(self.rows.crest[k] > 0, drop, np.inf)

    def speeds(self, k: int, heading: Array) -> tuple[Array, Array]:
        """Along the heading: that with which the flow comes to each face, and that beyond it."""
        u, rise = self.rows.u[k], 0.5 * self.rise(self.rows.u[k], k)
        coming = np.where(heading > 0, behind(u + rise, k), -ahead(u - rise, k))
        # On a crest the speed is the face's own, whatever it gains in the fall beyond.
        going = np.where(heading > 0, u, -u) + np.where(self.rows.crest[k] > 0, 0.0, rise)
        return np.maximum(coming, 0), np.maximum(going, 0)

    def arriving(self, k: int, j: int, flux: Array, u: Array) -> tuple[Array, Array]:
        """Between neighbours along `j` of the faces of `k`: the mass flux, and its `u`."""
        linked = j == k or self.open[k] & behind(self.open[k], j)
        through = to_faces(flux[j], k)
        return through, upwind(u, self.rise(self.rows.u[k], j, linked), through, j)

    def advection(self, k: int, j: int, flux: Array, u: Array) -> Array:
        """ρ u_j ∂_j u_k, as the divergence of the momentum flux less u_k times that of the mass."""
        through, brought = self.arriving(k, j, flux, u)
        now = self.rows.u[k]
        out = ahead(through, j) * (ahead(brought, j) - now) - through * (brought - now)
        return out / self.widths[j]

    def transport(self, k: int, flux: Array, u: Array) -> Array:
        """The force of the stress and of the advection."""
        advection = sum(self.advection(k, j, flux, u) for j in self.axes)
        shear = sum(self.shear(k, j) for j in self.axes if j != k)
        return difference(self.rows.stress[k], k) / self.widths[k] + shear - advection

    def steepness(self, k: int) -> Array:
        """From 0 on a level bed, where momentum is conserved, to 1 where energy must be instead."""
        fall = np.abs(self.rows.dphi[k])
        falls = behind(fall, k) + fall + ahead(fall, k)
        return np.minimum(falls / to_faces(self.rows.sound2, k), 1)

    step_up, near_step = ledge_ahead, steepness  # as earlier releases called them

    def carried_theta(self, k: int, theta: Array) -> Array:
        """On steep ground the force acts only on the mass that crosses, or it would make energy."""
        lack = np.maximum(theta - self.rows.carrier[k] / to_faces(self.wet, k), 0)
        return theta - np.where(self.rows.crest[k] > 0, 0.0, self.steepness(k) * lack)

    def energy_head(self, k: int, theta: Array, heading: Array) -> Array:
        """Where the flow speeds up on steep ground, this turns its advection into θ δ(u²/2)."""
        rows, (coming, going) = self.rows, self.speeds(k, heading)
        by_momentum = self.advection(k, k, rows.flux, rows.u[k]) / self.face_mass(k)
        by_head = theta * 0.5 * np.maximum(going**2 - coming**2, 0) / self.widths[k]
        excess = np.clip(by_momentum - np.where(heading > 0, by_head, -by_head), -by_head, by_head)
        return np.where(rows.crest[k] > 0, 1.0, self.steepness(k)) * excess

    # 3. The stress, in the cells.

    def stress(self, k: int) -> Array:
        rows, mesh_speed = self.rows, self.widths[k] / self.pace.dt
        rough = self.beyond_bed(k, self.within_divergence(k, self.rough_jump(k)))
        viscosity = np.minimum(self.viscosity(k), tuning.MOST_DIFFUSION * mesh_speed)
        at_shore = np.minimum(self.shore_viscosity(k), tuning.MOST_DIFFUSION * mesh_speed)
        linear, squeeze = rows.half * viscosity * rough, jump(rows.u[k], k)
        quadratic = rows.shock * self.widths[k] * squeeze
        larger = linear + quadratic - minmod(linear, quadratic)
        return larger + rows.half * at_shore * squeeze + self.dispersion(k)

    def quadratic_viscosity(self) -> Array:
        """Von Neumann and Richtmyer's, over Δx². No limiter takes it out of a strong shock."""
        rate = 0.5 * tuning.VISCOSITY * np.maximum(-self.divergence(self.rows.u), 0)
        return np.minimum(self.pace.roughness * rate, tuning.MOST_DIFFUSION / self.pace.dt)

    def shear(self, k: int, j: int) -> Array:
        """That viscosity's force across the flow. Without it a shock breaks up into fingers."""
        on_faces = np.minimum(behind(self.rows.shock, k), self.rows.shock)
        return jump(np.minimum(behind(on_faces, j), on_faces) * difference(self.rows.u[k], j), j)

    def jumps(self, k: int) -> tuple[Array, Array, Array]:
        """δu in the cell behind, in the cell itself, and in that ahead. A wall mirrors it."""
        here, is_open = jump(self.rows.u[k], k), self.open[k]
        back = np.where(is_open, behind(here, k), here)
        return back, here, np.where(ahead(is_open, k), ahead(here, k), here)

    def flanks(self, k: int) -> tuple[Array, Array]:
        """The lesser and the greater density of each cell's two neighbours."""
        pair = behind(self.rows.half, k), ahead(self.rows.half, k)
        return np.minimum(*pair), np.maximum(*pair)

    def rough_jump(self, k: int) -> Array:
        """The part of δu that is not found also in the cell from which the wave comes."""
        back, here, fore = self.jumps(k)
        half = self.rows.half
        tie = tuning.NEGLIGIBLE * half * np.abs(here) * (fore - back)  # then the rougher side
        rise = (ahead(half, k) - behind(half, k)) * self.rows.sound2 + tie
        return here - minmod(tuning.SMOOTH_RATIO * np.where(here * rise > 0, back, fore), here)

    def within_divergence(self, k: int, rough: Array) -> Array:
        """A flow that only shears needs no viscosity."""
        return minmod(rough, self.widths[k] * self.divergence(self.rows.u))

    def beyond_bed(self, k: int, rough: Array) -> Array:
        """A steady flow follows a rough bed, and that much of its roughness is no shock."""
        rows = self.rows
        allowed = 2 * self.speed(k) * to_cells(np.abs(rows.dphi[k]), k) / rows.sound2
        return rough - np.clip(rough, -allowed, allowed)

    def speed(self, k: int) -> Array:
        return np.abs(to_cells(self.rows.u[k], k))

    def viscosity(self, k: int) -> Array:
        """Over Δx, so it is a speed. It is less in a fan, and fades if all the flow is smooth."""
        full = tuning.VISCOSITY * (np.sqrt(self.rows.sound2) + 0.5 * self.speed(k))
        relief = tuning.FAN_RELIEF * np.maximum(jump(self.rows.u[k], k), 0)
        return self.pace.roughness * np.maximum(full - relief, 0)

    def shore_viscosity(self, k: int) -> Array:
        """It holds a thin edge on a slope to the water behind it, unless the flow is steady."""
        rows, (least, largest) = self.rows, self.flanks(k)
        uneven = (largest - least) / (largest + self.setup.dry)
        thin = np.minimum(2 * np.abs(to_cells(rows.dphi[k] + rows.ledge[k], k)) / rows.sound2, 1)
        unsteady = np.abs(jump(rows.flux[k], k)) / (rows.half * np.abs(jump(rows.u[k], k)) + TINY)
        shore = uneven * thin * np.minimum(unsteady, 1) * (self.open[k] & ahead(self.open[k], k))
        return tuning.SHORE_VISCOSITY * medium.sharpness_of_edge(self.setup) * self.speed(k) * shore

    def dispersion(self, k: int) -> Array:
        """It cancels the mesh's lag of short waves, away from crests and dry cells."""
        rows = self.rows
        even = np.minimum(self.flanks(k)[0], rows.half)
        even = np.where((even > self.setup.dry) & (to_cells(rows.crest[k], k) == 0), even, 0.0)
        return self.pace.dispersion * even * jump(self.imbalance(k), k)

    # 4. The momentum equation, made linear for this step.

    def freeze(self, k: int) -> None:
        """Write each stage's velocity as a known part, less a multiple of δm."""
        rows, dt, dx, u = self.rows, self.pace.dt, self.widths[k], self.rows.u[k]
        rows.stress[k], theta, imbalance = self.stress(k), self.theta(k), self.imbalance(k)
        transport, force = self.transport(k, rows.flux, u) / self.face_mass(k), self.force(k)
        tie = tuning.NEGLIGIBLE * difference(rows.enthalpy, k)  # at rest the thinner cell is upwind
        heading = u + 0.5 * dt * (transport + force - theta * (imbalance - tie) / dx)
        sign = np.where(heading > 0, 1.0, -1.0)
        drop = np.minimum(-sign * imbalance, self.critical_drop(k, heading))
        rows.carrier[k] = self.carried(k, rows.half, heading, np.maximum(drop, 0))
        theta = self.carried_theta(k, theta)

        pressure_and_weight = theta * sign * drop / dx
        push = transport + pressure_and_weight + self.energy_head(k, theta, heading) + force
        drag, resistance, friction_ramp = self.friction(k, theta, push)
        late, dilution = self.advection_ramp(k, resistance), self.dilution(k)
        push = push - drag + late - dilution * u
        ramp = friction_ramp + late + self.interaction_ramp(k, theta)

        h, flows = DIAGONAL * dt, rows.carrier[k] > 0
        keep = 1 / (1 + h * (resistance + dilution))
        rows.first[k] = np.where(flows, u + keep * h * (push + (2 * DIAGONAL - 1) * ramp), 0.0)
        rows.second[k] = np.where(flows, u + keep * h * (push + ramp), 0.0)
        rows.conductance[k] = np.where(flows, rows.carrier[k] * theta * keep * (h / dx) ** 2, 0.0)
        rows.keep[k], rows.explicit[k] = np.where(flows, keep, 0.0), transport + late

    def force(self, k: int) -> Array | float:
        """The slot for one more force: its acceleration along `k`, at the middle of the step."""
        return 0.0

    def midway_velocity(self, k: int, j: int) -> Array:
        """Component `j` on the faces of `k`, as the last step foretells it for half of this one."""
        return self.crosswise(self.rows.u + 0.5 * self.pace.trend * self.rows.trend, k, j)

    def friction(self, k: int, theta: Array, push: Array) -> tuple[Array, Array, Array | float]:
        """Friction's deceleration, its slope in u, and the push that half a step adds to it."""
        rows, u, power = self.rows, self.rows.u[k], self.setup.density_power
        coefficient = theta * rows.friction[k]
        if not self.setup.quadratic:
            return coefficient * u, coefficient, 0.0
        depth, sideways, gain = self.friction_depth(k), np.zeros_like(u), np.zeros_like(u)
        for j in set(self.axes) - {k}:
            now = self.crosswise(rows.u, k, j)
            change = foreseen(now, self.crosswise(rows.trend, k, j), 0.5 * self.pace.trend)
            sideways, gain = sideways + (now + change) ** 2, gain + (now + change) * change
        coefficient = coefficient * depth**power
        drag, resistance = drag_line(coefficient, u, np.sqrt(sideways), push, self.pace.dt)
        most = 1 / tuning.FASTEST_GROWTH
        deeper = np.clip(to_faces(rows.half - rows.rho, k) / depth, -most, most)
        faster = np.clip(gain / (u**2 + sideways + TINY), -most, most)
        return drag, resistance, -drag * (power * deeper + faster)

    def friction_depth(self, k: int) -> Array:
        """The carrier's, so that a film on a slope passes the flux that its own depth allows."""
        return np.maximum(self.rows.carrier[k], self.setup.dry)

    def crosswise(self, values: Array, k: int, j: int) -> Array:
        """Component `j` on the faces of `k`."""
        return values[k] if j == k else to_faces(to_cells(values[j], j), k)

    def advection_ramp(self, k: int, resistance: Array) -> Array:
        """Half a step's change in the advection. If in doubt, only what part 6 cannot add."""
        rows, damping = self.rows, self.pace.dt * resistance
        carried = sum(
            self.crosswise(rows.u, k, j) * to_cells(difference(rows.trend[k], j), j) / width
            for j, width in enumerate(self.widths)
        )
        return -0.5 * self.pace.trend * carried * (1 - self.pace.doubt / (1 + damping))

    def interaction_ramp(self, k: int, theta: Array) -> Array:
        """Half a step's change in the interaction's pull, as the last step foretells it."""
        change = difference(self.rows.potential - self.rows.last_potential, k)
        return -theta * self.pace.attraction * change / self.widths[k]

    def dilution(self, k: int) -> Array:
        """A source adds mass at rest, which slows the flow at this rate."""
        return to_faces(np.maximum(self.rows.gain, 0), k) / (self.pace.dt * to_faces(self.wet, k))

    # 5. The two implicit stages.

    def stages(self) -> tuple[Stage, Stage]:
        """The L-stable SDIRK method of order 2. Both stages have one matrix."""
        rows = self.rows
        capacity = self.capacity(self.surplus(rows.rho, rows.first))
        solve = self.factorise(capacity)
        first = self.stage(rows.rho, rows.first, capacity, solve)
        start = rows.rho + STRETCH * (first.rho - rows.rho)
        known = rows.second + STRETCH * rows.keep * (first.u - rows.u)
        return first, self.stage(start, known, capacity, solve)

    def stage(self, start: Array, known: Array, capacity: Array, solve: Callable) -> Stage:
        """Solve for m, the change of μ from its predicted value."""
        rows, h, m = self.rows, DIAGONAL * self.pace.dt, np.zeros_like(start)
        m[self.in_mesh] = solve(self.surplus(start, known)[self.in_mesh])
        per_carrier = np.where(rows.carrier > 0, rows.conductance / rows.carrier, 0.0)
        response = [difference(m, k) * width / h for k, width in enumerate(self.widths)]
        return Stage(rows.half + capacity * m, known - per_carrier * response)

    def surplus(self, start: Array, known: Array) -> Array:
        """How far a stage's density would pass the predicted one, if μ did not answer."""
        rows = self.rows
        outflow = self.pace.dt * self.divergence(rows.carrier * known)
        return start - rows.half + DIAGONAL * (rows.gain - outflow)

    def capacity(self, surplus: Array) -> Array:
        """dρ/dμ = ρ/c². If γ < 2 an empty cell has none, so it is taken at what passes."""
        rows = self.rows
        carriers = [np.maximum(rows.carrier[k], ahead(rows.carrier[k], k)) for k in self.axes]
        passing = np.minimum(np.abs(surplus), np.max(carriers, axis=0) + np.abs(rows.gain))
        filled = np.maximum(self.wet, 0.5 * passing * medium.stiffens_when_empty(self.setup))
        return filled / medium.thermodynamics(self.setup, filled)[1]

    def factorise(self, capacity: Array) -> Callable[[Array], Array]:
        """The matrix is capacity + δᵀ conductance δ, which is symmetric and positive definite."""
        self.rows.capacity[...] = capacity
        delta, links = self.differences, self.rows.conductance.ravel()
        matrix = sparse.diags(capacity[self.in_mesh]) + delta.T @ sparse.diags(links) @ delta
        try:
            return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A").solve
        except RuntimeError:  # singular in double precision, so the step must fail
            return lambda surplus: surplus * np.nan

    # 6. The new state, in conservation form.

    def move_mass(self, wanted: Array) -> Array:
        """The new density. The positivity limiter scales a cell's outflows to what it holds."""
        rows, dt = self.rows, self.pace.dt
        leaving = dt * sum(
            (np.maximum(ahead(wanted[k], k), 0) - np.minimum(wanted[k], 0)) * area / self.volume
            for k, area in enumerate(self.areas)
        )
        stock = tuning.DRAINABLE * (rows.rho + np.maximum(dt * rows.source, 0))
        np.copyto(rows.limiter, np.where(leaving > stock, stock / leaving, 1.0), where=self.in_mesh)
        rows.moved[...] = [wanted[k] * from_upwind(rows.limiter, wanted[k], k) for k in self.axes]
        rho = (rows.rho - dt * self.divergence(rows.moved)) * self.in_mesh
        rows.gain[...] = np.maximum(dt * rows.source, -rho)
        return rho + rows.gain

    def move_momentum(self, k: int, rho: Array, staged_rho: Array) -> Array:
        """The change in u. Faces that nothing crosses come to rest."""
        rows = self.rows
        change = rows.second[k] - rows.u[k] + self.correction(k, rho, staged_rho)
        change = change - self.overshoot(k, rows.u[k] + change)
        moving = (to_faces(rho, k) > self.setup.dry) & (rows.keep[k] > 0)
        return np.where(moving, change, -rows.u[k])

    def overshoot(self, k: int, u: Array) -> Array:
        """On steep ground the correction must not make a speed that the stages did not reach."""
        staged = np.abs(self.rows.second[k])
        most = np.max([behind(staged, k), staged, ahead(staged, k)], axis=0)
        return self.steepness(k) * (u - np.clip(u, -most, most))

    def correction(self, k: int, rho: Array, staged_rho: Array) -> Array:
        """Redo the transport with the fluxes that moved the mass. Friction damps the difference."""
        rows, dt, keep = self.rows, self.pace.dt, self.rows.keep[k]
        change, mass = rows.second[k] - rows.u[k], to_faces(rho - 0.5 * rows.gain, k)
        midway = rows.u[k] + 0.5 * change * self.open[k]
        impulse = to_faces(np.maximum(staged_rho, 0), k) * (change - dt * rows.explicit[k])
        force = self.transport(k, rows.moved, midway) + self.pressure_defect(k, staged_rho)
        defect = impulse + dt * force - mass * change
        inertia = keep * mass + (1 - keep) * to_faces(rows.half, k) / (2 * DIAGONAL)
        return keep * defect / (inertia + self.setup.dry)

    def pressure_defect(self, k: int, staged_rho: Array) -> Array:
        """What the stages' force lacks of a difference of pressures. For water that is nothing."""
        rows, dx, rho = self.rows, self.widths[k], np.maximum(staged_rho, 0)
        if medium.is_like_water(self.setup):
            return np.zeros_like(rho)
        m, link = (staged_rho - rows.half) / rows.capacity, rows.conductance[k] / rows.carrier[k]
        theta = np.where(rows.keep[k] > 0, link / rows.keep[k], 0.0) * (dx / self.pace.dt) ** 2
        applied = to_faces(rho, k) * theta / DIAGONAL**2 * difference(m, k)
        added = to_faces(rho - rows.half, k) / to_faces(self.wet, k)
        applied += added * difference(self.pressures, k)
        return (1 - self.steepness(k)) * (applied - difference(0.5 * (rows.half + rho) * m, k)) / dx

    def keep_account(self) -> None:
        rows, run = self.rows, self.progress
        boundary.keep_account(self.setup, self.end_faces, self.given, self.flat, run.t, run.dt)
        fell_short = (np.minimum(rows.gain, 0) > boundary.MET * run.dt * rows.source).any()
        control.count_source(self.setup, run, rows.gain.sum(), bool(fell_short))

    # 7. What the step control and the next step need.

    def outruns_mesh(self, mean: Array, last: Array) -> bool:
        speeds = np.maximum(np.abs(mean), 0.5 * np.abs(last))
        return not all(speeds[k].max() * self.pace.dt <= self.widths[k] for k in self.axes)

    def bend(self, first: Stage, second: Stage) -> ErrorEstimate:
        """The error estimate: how far the second stage is off the line through the first one."""
        rows, kink, top = self.rows, 0.0, 0.0
        in_rho = np.abs(second.rho - rows.rho - (first.rho - rows.rho) / DIAGONAL) / DIAGONAL
        in_u = 2 * rows.carrier * np.abs(second.u - rows.u - (first.u - rows.u) / DIAGONAL)
        for k in self.axes:
            (back, here, fore), weight = self.jumps(k), self.flanks(k)[0] * self.in_mesh
            kink = max(kink, np.abs(weight * (back - 2 * here + fore)).max())
            top = max(top, np.abs(weight * here).max())
        sums = in_rho[self.in_mesh].sum(), in_u[0].sum(), in_u[1:].sum()
        return ErrorEstimate(*sums, kink, top, np.abs(second.rho - rows.rho)[self.in_mesh].max())

    def present_carrier(self, k: int) -> Array:
        """At most twice the last step's, lest u carry a flood that it was not found for.

        On a crest it is no more than the last step's, which knew the drop beyond.
        """
        rows = self.rows
        most = np.where(rows.crest[k] > 0, 1, tuning.FASTEST_GROWTH) * rows.carrier[k]
        carrier = self.carried(k, rows.rho, rows.u[k])
        return np.minimum(carrier, most) if self.progress.dt else carrier

    def survey(self) -> Measures:
        """Find the present fluxes, and measure the state."""
        rows, run, cells = self.rows, self.progress, self.in_mesh
        boundary.extend(self.end_faces, self.flat)
        rows.flux[...] = [self.present_carrier(k) * rows.u[k] for k in self.axes]
        boundary.set_fluxes(self.setup, self.end_faces, self.given, self.flat)

        rho, u, drift = rows.rho[cells], rows.u, (run.drift_x, run.drift_y)
        speeds = [np.maximum(np.abs(u[k]), np.abs(ahead(u[k], k)))[cells] for k in self.axes]
        excess = np.array([rho * (to_cells(u[k], k)[cells] - drift[k]) for k in self.axes])
        dry = 1.0 * (rows.rho <= self.setup.dry)
        wet = (1 - dry) * cells
        edges = np.array([wet * (behind(dry, k) + ahead(dry, k)) for k in self.axes])
        return Measures(
            top_rho=rho.max(),
            top_speed=np.max(speeds),
            top_signal=(speeds + np.sqrt(rows.sound2[cells])).max(),
            top_rate=np.max(sum(speeds[k] / self.widths[k] for k in self.axes)),
            mass=rho.sum(),
            displaced=np.abs(rho - rows.initial[cells]).sum(),
            stirred=np.abs(excess).sum(),
            excess_x=excess[0].sum(),
            excess_y=excess[1:].sum(),
            wet=wet.sum(),
            edges_x=edges[0].sum(),
            edges_y=edges[1:].sum(),
        )


def _difference_matrix(inside: Array) -> sparse.csr_matrix:
    """δ, from the cells that are `inside` to the faces of every axis. Outside, m is zero."""
    index, same = np.arange(inside.size).reshape(inside.shape), sparse.eye(inside.size).tocsr()
    axes = [same - same[np.roll(index, 1, -1 - k).ravel()] for k in range(inside.ndim)]
    return sparse.vstack(axes).tocsr()[:, inside.ravel()]
