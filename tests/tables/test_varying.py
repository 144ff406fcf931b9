import numpy as np
import pytest

import solver_core as sc
from tests.oracles import piqp_plan
from tests.tables.helpers import PLANTS, dispatch, refusal


def test_rows_replace_single_values_and_leave_the_rest(tmp_path):
    varying = (
        "Unit,Time,Pmax (MW),Cost\nwind,2030-01-15 08:15,60,\nGas,08:30,,55\nGas,4,250,\n"
        "Gas,2030-01-16 08:00,1,1\n"
    )
    model = dispatch(tmp_path, varying=varying)
    assert model.p_max[1:].tolist() == [[300, 300, 300, 250], [120, 60, 120, 120]]
    assert model.cost_linear[1].tolist() == [40, 40, 55, 40]
    assert "1 of its rows lie outside the forecast" in model.assumptions[0]


@pytest.mark.parametrize("span", ["08:20,08:45", "2030-01-15 08:15,2030-01-15 08:40", "2,3"])
def test_a_plant_drops_out_and_returns_whatever_its_ramps(tmp_path, span):
    model = dispatch(tmp_path, outages=f"plant,from,to\nCoal,{span}\n")
    coal = model.schedule(piqp_plan(model.problem(), np.array([1e-6, 1e-6, 1])))[0]
    assert coal[0] >= 200 - 3 * 15 and coal[1:] == pytest.approx([0, 0, 100], abs=1e-4)
    assert "drops out" in model.assumptions[-1]


def test_a_column_for_each_plant_gives_availability_until_the_next_row(tmp_path):
    availability = "time,Wind,Gas (%)\n2030-01-15 08:00,0.5,100\n2030-01-15 08:30,25%,10\n"
    model = dispatch(tmp_path, availability=availability)
    assert model.p_max[1:].tolist() == [[300, 300, 30, 30], [60, 60, 30, 30]]
    assert model.p_min[1].tolist() == [50, 50, 30, 30]


def test_each_plant_can_have_its_own_wear_weight(tmp_path):
    ends = (",wear weight", ",3", ",", ",0")
    plants = "\n".join(map(str.__add__, PLANTS.splitlines(), ends))
    assert dispatch(tmp_path, plants=plants).wear_weight.tolist() == [3, 1, 0]


@pytest.mark.parametrize(
    ("name", "table", "message"),
    [
        ("varying", "plant,time,p_max\nOil,1,5\n", "the plants table has no 'Oil'"),
        ("varying", "plant,time,p_max\nGas,08:10,5\n", "no step of the forecast starts at 08:10"),
        ("varying", "plant,time,p_max\nGas,1,5\nGas,08:00,6\n", "row 2 gives another p_max"),
        (
            "varying",
            "plant,time,p_min\nGas,2,301\n",
            "line 2, column 'p_min': p_min (301) is above",
        ),
        ("varying", "plant,time,p_max\nGas,2,-5\n", "p_max is negative"),
        ("varying", "plant,time,Size\nGas,2,5\n", "there is no column of values"),
        ("outages", "plant,from,to\nGas,08:30,08:15\n", "must end later than it begins"),
        ("availability", "time,Wind\n08:00,90\n08:30,80\n", "lies between 0 and 1"),
        ("p_max", "time,Wind\n08:00,90\n08:15,80\n", "there is no row for 2030-01-15 08:30"),
        ("weather", "time,Wind\n08:00,90\n08:30,80\n", "name the file after its values"),
    ],
)
def test_values_that_fit_no_plant_or_step_are_refused(tmp_path, name, table, message):
    assert message in refusal(tmp_path, **{name: table})


@pytest.mark.parametrize("when", ["08:15 - 08:45", "2030-01-15 08:15-08:45"])
def test_an_interval_in_one_cell_holds_to_its_end(tmp_path, when):
    model = dispatch(tmp_path, outages=f"plant,time\nGas,{when}\n")
    assert model.p_max[1].tolist() == [300, 0, 0, 300]


def test_an_outage_with_an_amount_is_not_taken_for_a_whole_one(tmp_path):
    outages = "plant,from,to,Unavailable (MW)\nGas,2,3,100\n"
    assert "may be partial" in refusal(tmp_path, outages=outages)
    model = dispatch(tmp_path, {"columns": {"Unavailable": None}}, outages=outages)
    assert model.p_max[1].tolist() == [300, 0, 0, 300]


def test_a_window_may_start_in_the_middle_of_an_outage(tmp_path):
    model = dispatch(tmp_path, outages="plant,from,to\nCoal,2,3\n")
    window = model.window(2, 2)
    assert window.schedule(sc.solve(window.problem(), [0, 0, 1]).x)[0] == pytest.approx([0, 100])
