#!/usr/bin/python3
# SPDX-License-Identifier: BSD-2-Clause
"""Print one channel through libiio, in IIO's unit: percent by volume for a concentration.

usage: read-libiio.py URI MODEL LABEL   such as: read-libiio.py ip:plant-room xgardiq gas
"""

import sys

import iio


def read(uri: str, model: str, label: str) -> float:
    context = iio.Context(uri)
    device = context.find_device(model)
    for channel in device.channels if device else []:
        attrs = channel.attrs
        if "raw" not in attrs or "label" not in attrs or attrs["label"].value != label:
            continue
        try:
            raw = int(attrs["raw"].value)
        except OSError:
            # A value that was not measured is an error. Never take it for 0.
            sys.exit(f"no measurement: {device.attrs['state'].value}")
        return raw * (float(attrs["scale"].value) if "scale" in attrs else 1)
    sys.exit(f"no {model} with a channel {label}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        print(f"{read(*sys.argv[1:]):g}")
    except OSError as error:
        sys.exit(f"{sys.argv[1]}: {error.strerror}")
