"""Identifiers that repeat are made up once each, with all that goes with them."""

import numpy as np
import pytest

import rvgen

pytestmark = pytest.mark.filterwarnings("ignore:too few rows")
RNG = np.random.default_rng(1)


def test_each_account_has_one_name(imitate):
    numbers = np.array([418031, 347514, 856250, 208177, 515297, 663120])
    names = np.array([f"{x} Foods" for x in ("Birch", "Alder", "Dune", "Cedar", "Elm", "Fir")])
    who = RNG.integers(6, size=300)
    data = {"account number": numbers[who], "customer name": names[who], "x": RNG.random(300)}
    text, copy = imitate(data)
    assert not [value for value in (*numbers, *names) if str(value) in text]
    assert copy.nunique().tolist() == [6, 6, 300]
    assert len(copy.iloc[:, :2].drop_duplicates()) == 6


def test_names_alone_keep_their_number(imitate):
    names = rvgen.sample("unique(full_name())", 12, seed=1)
    assert imitate({"owner": names[RNG.integers(12, size=300)]})[1].owner.nunique() == 12


def test_a_patient_keeps_what_is_theirs(imitate):
    columns = {
        "patient_id": "randint(5001, 5080)",
        "email": "same_for(patient_id, email())",
        "dob": 'same_for(patient_id, date("1950-01-01", "2000-01-01"))',
        "sex": 'same_for(patient_id, categorical(["f", "m"]))',
        "doctor": "same_for(same_for(patient_id, randint(1, 6)), full_name())",
        "fee": "round(gamma(4), 2)",
    }
    data = rvgen.table(columns, n=800, seed=1)
    text, copy = imitate(data)
    assert not [x for name in ("email", "doctor", "dob") for x in data[name] if str(x) in text]
    each = copy.groupby("patient_id").nunique().max()
    assert each.tolist()[:4] == [1, 1, 1, 1]
    assert each.fee > 5
    assert copy.doctor.nunique() == 6
