"""The supported chips, a file to a family."""

from . import lp50xx, lp55281, tlc5952

MODELS = {model.name: model for model in (*lp50xx.MODELS, *lp55281.MODELS, *tlc5952.MODELS)}
