"""Writes ../resources/statsmodels.json: public series, and what statsmodels makes of them.

    pip install statsmodels && python references.py

The series ship with statsmodels and are in the public domain. Each model is fitted to the differenced series, whose
likelihood is then exact, and forecast from the undifferenced one with the same coefficients.
"""
import json
import pathlib
import warnings

import numpy as np
import statsmodels
import statsmodels.api as sm
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.statespace.tools import diff
from statsmodels.tsa.stattools import kpss

warnings.simplefilter("ignore")
STEPS = 24

SERIES = {
    "nile": ("Annual flow of the Nile at Aswan, 1871-1970; Cobb (1978)", sm.datasets.nile.load().data["volume"]),
    "sunspots": (
        "Yearly sunspot numbers, 1700-2008; National Geophysical Data Center",
        sm.datasets.sunspots.load().data["SUNACTIVITY"],
    ),
    "gdp": (
        "Quarterly real GDP of the United States, 1959-2009; Federal Reserve Bank of St. Louis (FRED)",
        sm.datasets.macrodata.load().data["realgdp"],
    ),
    "co2": (
        "Monthly means of weekly CO2 at Mauna Loa, 1975-2001; Keeling and Whorf (2004)",
        sm.datasets.co2.load().data["co2"].resample("MS").mean()["1975":].interpolate(),
    ),
    "elnino": (
        "Monthly sea surface temperature of the Pacific, 1986-2010; NOAA",
        sm.datasets.elnino.load().data.iloc[-25:, 1:].to_numpy().ravel(),
    ),
}

MODELS = [
    ("nile", (1, 0, 1), (0, 0, 0, 0), True),
    ("nile", (0, 1, 1), (0, 0, 0, 0), False),
    ("sunspots", (2, 0, 0), (0, 0, 0, 0), True),
    ("sunspots", (2, 0, 1), (0, 0, 0, 0), True),
    ("gdp", (2, 1, 0), (0, 0, 0, 0), True),
    ("gdp", (0, 2, 2), (0, 0, 0, 0), False),
    ("co2", (0, 1, 1), (0, 1, 1, 12), False),
    ("elnino", (2, 0, 0), (1, 1, 0, 12), False),
]


def values(name):
    return np.round(np.asarray(SERIES[name][1], dtype=float), 3)


def reference(name, order, season, constant):
    (p, d, q), (sp, sd, sq, period) = order, season
    y = values(name)
    differenced = diff(y, d, sd, period or 1)
    model = ARIMA(differenced, order=(p, 0, q), seasonal_order=(sp, 0, sq, period), trend="c" if constant else "n")
    fit = model.fit()
    fit = model.fit(start_params=fit.params, method_kwargs={"method": "nm", "maxiter": 20000, "xtol": 1e-8, "ftol": 1e-12})
    whole = ARIMA(y, order=order, seasonal_order=season, trend="n" if not constant else "t" if d else "c")
    whole.ssm.initial_variance = 1e12
    ahead = whole.filter(fit.params).get_forecast(STEPS)
    return {
        "series": name,
        "order": dict(p=p, d=d, q=q, seasonalP=sp, seasonalD=sd, seasonalQ=sq, period=period, constant=constant),
        "mean": fit.params[0] if constant else 0,
        "coefficients": list(fit.params[int(constant) : -1]),
        "variance": fit.params[-1],
        "logLikelihood": fit.llf,
        "aicc": fit.aicc,
        "forecast": list(np.round(ahead.predicted_mean, 4)),
        "upper": list(np.round(ahead.conf_int(0.05)[:, 1], 4)),
    }


def series(name):
    y = values(name)
    statistic = kpss(y, "c", nlags=int(3 * len(y) ** 0.5 / 13))[0]
    return {"name": name, "credit": SERIES[name][0], "kpss": statistic, "values": list(y)}


def lines(items):
    return "[\n" + ",\n".join(json.dumps(item) for item in items) + "\n]"


(pathlib.Path(__file__).parent / "../resources/statsmodels.json").write_text(
    f'{{"madeWith": "statsmodels {statsmodels.__version__}, by src/test/python/references.py",\n'
    f'"series": {lines(map(series, SERIES))},\n"models": {lines(reference(*model) for model in MODELS)}}}\n'
)
