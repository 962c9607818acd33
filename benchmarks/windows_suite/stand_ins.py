"""The Windows Python's `sitecustomize`: stands in for what Wine 8 lacks and Windows has."""

import numpy as np

_exp = np.exp


def _exp_without_cexp(x, *arguments, **options):
    if not np.iscomplexobj(x):
        return _exp(x, *arguments, **options)
    real, imaginary = np.real(x), np.imag(x)
    return np.multiply(
        _exp(real), np.cos(imaginary) + 1j * np.sin(imaginary), *arguments, **options
    )


np.exp = _exp_without_cexp
