"""Small tables to load, and the comparison of what they give."""

import csv
import io

import openpyxl
import pytest

import solver_core as sc

PLANTS = """plant,p_min,p_max,ramp_up,ramp_down,initial,cost_linear,cost_quadratic
Coal,100,400,2,3,200,20,0.02
Gas,50,300,10,10,100,40,0.05
Wind,0,120,none,none,80,0,0
"""
DEMAND = """time,demand
2030-01-15 08:00,400
2030-01-15 08:15,450.5
2030-01-15 08:30,500
2030-01-15 08:45,480
"""


def write(folder, **tables):
    """Write each table as NAME.csv, and return the paths."""
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / f"{name}.csv" for name in tables]


def dispatch(folder, options=None, **tables):
    paths = write(folder, **{"plants": PLANTS, "demand": DEMAND} | tables)
    return sc.load(*paths, **options or {}).model


def refusal(folder, options=None, **tables):
    with pytest.raises(sc.InputError) as caught:
        dispatch(folder, options, **tables)
    return str(caught.value)


def forecast(*times, heading="time"):
    return f"{heading};demand\n" + "".join(f"{time};400\n" for time in times)


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        tab = book.create_sheet(name)
        for row in rows:
            tab.append(row)
    book.save(path)
    return path


def content(model):
    """Everything about a model that decides its problem."""
    data = model.to_data()
    return {key: data[key] for key in data.keys() - {"name", "assumptions", "currency"}}
