"""A new forecast for a fleet that is being planned."""

from dataclasses import replace

import pytest

import solver_core as sc
from solver_core.operations.following import Watch, cut_in_last_number, demand_file
from solver_core.operations.forecasts import doubt, read_forecast, update
from solver_core.operations.rolling import Rolling

FLEET = sc.example("dispatch").model
ROLLING = Rolling.begin(FLEET)


def forecast_file(folder, first_minute, demand, end="\n"):
    rows = [f"2030-01-15 07:{first_minute + 5 * at:02},{mw}" for at, mw in enumerate(demand)]
    path = folder / "demand.csv"
    path.write_text("\n".join(["time,demand", *rows]) + end)
    return path


@pytest.fixture(scope="module")
def plan():
    return sc.solve(ROLLING.problem, [1, 0.1, 1])


def test_a_revised_forecast_is_taken_up_at_the_present_step(tmp_path, plan):
    later, _ = ROLLING.advance(plan)
    forecast = read_forecast(forecast_file(tmp_path, 0, [1, 2, 3, 4, 5]), FLEET)
    found = update(later, forecast, None)
    assert found.rolling.window.demand.tolist() == [2, 3, 4, 5]
    assert found.rolling.output.tolist() == later.output.tolist()


@pytest.mark.parametrize(("minute", "passed"), [(1, 0), (5, 1), (11, 2), (20, 4)])
def test_steps_before_a_later_forecast_count_as_applied(tmp_path, plan, minute, passed):
    forecast = read_forecast(forecast_file(tmp_path, minute, [2900] * 4), FLEET)
    found = update(ROLLING, forecast, plan)
    expected = FLEET.schedule(plan.x)[:, passed - 1] if passed else FLEET.initial
    assert len(found.applied) == passed
    assert found.rolling.window.initial == pytest.approx(expected)
    assert found.rolling.time.endswith(f"07:{minute:02}")


def test_limits_stay_with_their_times(tmp_path):
    p_max = FLEET.p_max.copy()
    p_max[0, 2] = 450
    forecast = read_forecast(forecast_file(tmp_path, 5, [1] * 4), replace(FLEET, p_max=p_max))
    assert forecast.p_max[0].tolist() == [480, 450, 480, 480]
    assert "last known limits" in forecast.assumptions[-1]


def test_a_file_cut_at_any_byte_never_passes_for_another_forecast(tmp_path):
    path = forecast_file(tmp_path, 0, [2700.5, 2800.5, 2900.5, 3000.5])
    whole = path.read_bytes()
    for size in range(len(whole) + 1):
        path.write_bytes(whole[:size])
        try:
            forecast = read_forecast(path, FLEET)
        except sc.InputError as error:
            assert "demand.csv" in str(error)
            continue
        if not (doubt(ROLLING, forecast) or cut_in_last_number(path, forecast)):
            assert forecast.demand == pytest.approx([2700.5, 2800.5, 2900.5, 3000.5], abs=0.5)
    assert not doubt(ROLLING, forecast)


def test_a_change_is_reported_once_and_only_when_the_file_is_still(tmp_path):
    watch = Watch(forecast_file(tmp_path, 0, [1, 2]))
    seen = [watch.changed()]
    for count in (3, 4):
        forecast_file(tmp_path, 0, [1] * count)
        seen.append(watch.changed())
    assert [*seen, watch.changed(), watch.changed()] == [False, False, False, True, False]


def test_the_demand_file_is_found_among_the_sources(data):
    folder = data / "dispatch/rts14"
    assert demand_file([folder]) == folder / "demand.csv"
    assert (
        demand_file([folder / "demand_long.csv", folder / "plants.csv"]).name == "demand_long.csv"
    )
    assert demand_file([data / "dispatch/foreign/case24_ieee_rts.m"]) is None
