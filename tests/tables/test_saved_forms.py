"""The 14-plant fleet, saved as people and their programs save it."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np
import pytest

import solver_core as sc
from tests.tables.helpers import content, rows_of, workbook

HEADINGS = {
    "plant": "Unit Name",
    "p_min": "Pmin (MW)",
    "p_max": "Max. output [MW]",
    "ramp_up": "Ramp-up rate, MW/min",
    "ramp_down": "ramp_down_mw_per_min",
    "initial": "Initial output in MW",
    "cost_linear": "Linear cost (€/MWh)",
    "cost_quadratic": "Quadratic cost (€/MW²h)",
    "co2": "CO₂ (t/MWh)",
    "time": "Timestamp",
    "demand": "Load (MW)",
}


def numbers(spell):
    def change(rows):
        return [rows[0], *([row[0], *(spell(float(c)) for c in row[1:])] for row in rows[1:])]

    return change


def times(spell):
    def change(rows):
        if rows[0][0] != "time":
            return rows
        return [rows[0], *([spell(datetime.fromisoformat(t)), load] for t, load in rows[1:])]

    return change


def german(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


def serial(moment):
    return f"{(moment - datetime(1899, 12, 30)) / timedelta(days=1):.5f}"


def titled(rows):
    top = [["Control room export"], ["Date:", "2020-07-21"], ["Unit", "MW"], []]
    return [*top, *rows[:2], [], *rows[2:], [""] * len(rows[0]), ["Source: the control room"]]


def with_total(rows):
    return [
        *rows,
        ["Total", *(str(sum(map(float, c))) for c in list(zip(*rows[1:], strict=True))[1:])],
    ]


FORMS = {
    "byte-order mark": {"encoding": "utf-8-sig"},
    "UTF-16 with tabs": {"encoding": "utf-16", "delimiter": "\t", "suffix": ".txt"},
    "code page": {"encoding": "cp1252", "change": lambda rows: [["Kraftwerke Süd €"], *rows]},
    "decimal commas": {"delimiter": ";", "change": numbers(german)},
    "quoted decimal commas": {"change": numbers(german)},
    "thousands commas": {"change": numbers("{:,}".format)},
    "thousands spaces": {
        "delimiter": ";",
        "change": numbers(lambda v: german(v).replace(".", "\xa0")),
    },
    "thousands apostrophes": {"change": numbers(lambda v: f"{v:,}".replace(",", "’"))},
    "reversed capitals": {"change": lambda rows: [[c.upper() for c in row[::-1]] for row in rows]},
    "synonyms and units": {"change": lambda rows: [[HEADINGS[c] for c in rows[0]], *rows[1:]]},
    "titles and blank rows": {"change": titled},
    "a total": {"change": with_total},
    "day first": {"change": times(lambda t: f"{t:%d/%m/%Y %H:%M}")},
    "month first": {"change": times(lambda t: f"{t.month}/{t:%d/%y %I:%M:%S} AM")},
    "dots": {"change": times(lambda t: f"{t:%d.%m.%Y %H:%M}")},
    "month name": {"change": times(lambda t: f"Wed, Jul 22nd, 2020 {t:%H:%M}")},
    "intervals": {"change": times(lambda t: f"{t} - {t + timedelta(minutes=5)}")},
    "serial days": {"change": times(serial)},
}


@pytest.fixture(scope="module")
def clean(data):
    return sc.load(data / "dispatch" / "rts14")


@pytest.fixture(scope="module")
def tables(data):
    folder = data / "dispatch" / "rts14"
    return {name: rows_of((folder / f"{name}.csv").read_text()) for name in ("plants", "demand")}


@pytest.fixture(scope="module")
def clean_front(clean):
    return sc.compute_front(clean, points=20)


def save(tables, folder, change=list, delimiter=",", encoding="utf-8", suffix=".csv"):
    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(change(rows))
        (folder / f"{name}{suffix}").write_bytes(text.getvalue().encode(encoding))
    return folder


def assert_same(problem, clean, clean_front):
    assert content(problem.model) == content(clean.model)
    assert np.array_equal(sc.compute_front(problem, points=20).values, clean_front.values)


@pytest.mark.parametrize("form", FORMS)
def test_each_way_of_saving_gives_the_same_front(form, tables, clean, clean_front, tmp_path):
    assert_same(sc.load(save(tables, tmp_path, **FORMS[form])), clean, clean_front)


def test_a_workbook_with_real_dates_gives_the_same_front(tables, clean, clean_front, tmp_path):
    typed = {name: times(lambda t: t)(numbers(float)(rows)) for name, rows in tables.items()}
    path = workbook(
        tmp_path / "fleet.xlsx",
        Cover=[["Morning shift"]],
        Sheet2=[[None, *row] for row in titled(typed["demand"])],
        Sheet3=typed["plants"],
    )
    assert_same(sc.load(path), clean, clean_front)


def test_times_with_a_zone_give_the_same_steps(tables, clean, tmp_path):
    save(tables, tmp_path, change=times(lambda t: f"{t.isoformat()}-07:00"))
    model = sc.load(tmp_path).model
    assert model.times[0] == "2020-07-22 10:00-07:00"
    assert content(model) | {"times": None} == content(clean.model) | {"times": None}


def test_the_files_may_come_in_either_order_and_a_folder_takes_demand_csv(data, clean):
    folder = data / "dispatch" / "rts14"
    assert (clean.model.steps, clean.notes) == (4, ())
    assert sc.load(folder / "demand_long.csv", folder / "plants.csv").model.steps == 1204
