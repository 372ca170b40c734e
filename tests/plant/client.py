# SPDX-License-Identifier: BSD-2-Clause
"""Clients of gasctl serve on loopback. Expected bytes are from the Modbus specification.

usage: client.py CASE PORT
"""

import math
import socket
import struct
import subprocess
import sys
import time

HOST = "127.0.0.1"
PORT = int(sys.argv[2])
PATIENCE = 90
NAN = math.nan
OK, WARMING_UP, MAINTENANCE, FAULT, OFFLINE = range(1, 6)
GOOD, FUNCTION_CHECK, FAILURE = 1, 4, 5
KNOWN = 0x8000


def until(condition, what):
    end = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < end, what()
        time.sleep(0.1)


def same(got, wanted):
    return len(got) == len(wanted) and all(
        math.isnan(a) if math.isnan(b) else math.isclose(a, b, rel_tol=1e-5)
        for a, b in zip(got, wanted))


def floats(words):
    return list(struct.unpack(f">{len(words) // 2}f", struct.pack(f">{len(words)}H", *words)))


def mbpoll(kind, address, count):
    """The values of units 1 to 6."""
    text = subprocess.run(["mbpoll", "-1", "-0", "-B", "-o", "10", "-p", str(PORT), "-a", "1:6",
                           "-t", kind, "-r", str(address), "-c", str(count), HOST],
                          check=True, capture_output=True, text=True).stdout
    values = [float(line.split()[1]) for line in text.splitlines() if line.startswith("[")]
    return [values[i:i + count] for i in range(0, len(values), count)]


def states():
    from pymodbus.client import ModbusTcpClient

    # Its line, the main value, whether it has alarms, whether it measures in maintenance,
    # the number of its channels, and one more of them with its value.
    models = {
        "xgardiq": ("loop", 12.5, True, True, 7, 3, 24),
        "ts4000h": ("loop", 12, True, True, 4, 1, 24),
        "hart": ("hart", 3.5, False, False, 5, 1, 101.325),
        "7911": ("bench", 80, False, False, 15, 2, 14.5),
        "xgard-bright": ("modbus", 7, True, False, 5, 2, 31),
        "ir700": ("modbus", 450, True, False, 3, 1, 5),
    }
    client = ModbusTcpClient(HOST, port=PORT, timeout=10)

    def read(unit, address, count, function=client.read_holding_registers):
        return function(address, count, slave=unit).registers

    def summary(unit, function):
        words = read(unit, 0, 8, function)
        return words[:4] + floats(words[6:]) + floats(read(unit, 100, 2, function))

    def expect(setting, row):
        for model, facts in models.items():
            if setting:
                subprocess.run(["gassim", "ctl", facts[0] + ".control", "set", model, setting],
                               check=True)
        rows = [row(*facts[1:4]) for facts in models.values()]
        # HART's standard status calls a warm-up a function check.
        if rows[2][1] == WARMING_UP:
            rows[2][1] = MAINTENANCE
        for unit, wanted in enumerate(rows, 1):
            for function in client.read_holding_registers, client.read_input_registers:
                until(lambda: same(summary(unit, function), wanted + wanted[4:]),
                      lambda: (setting, unit, summary(unit, function), wanted))
        for table in "3", "4":
            def by_mbpoll():
                return [a + b for a, b in zip(mbpoll(table, 0, 4), mbpoll(table + ":float", 6, 1))]
            until(lambda: same(sum(by_mbpoll(), []), sum(rows, [])),
                  lambda: (setting, by_mbpoll(), rows))

    def healthy(value, alarms, _):
        return [1, OK, KNOWN if alarms else 0, GOOD, value]

    expect(None, healthy)
    for unit, (*_, count, channel, value) in enumerate(models.values(), 1):
        until(lambda: same(floats(read(unit, 100, 2 * count))[channel:channel + 1], [value]),
              lambda: (unit, floats(read(unit, 100, 2 * count))))
        assert client.read_input_registers(100 + 2 * count, 1, slave=unit).exception_code == 2
        counter = read(unit, 4, 1)
        until(lambda: read(unit, 4, 1) > counter and read(unit, 5, 1)[0] < 30, lambda: unit)

    expect("state=warming-up", lambda *_: [0, WARMING_UP, 0, FUNCTION_CHECK, NAN])
    expect("state=maintenance", lambda value, _, measures:
           [int(measures), MAINTENANCE, 0, FUNCTION_CHECK, value if measures else NAN])
    expect("state=fault", lambda *_: [0, FAULT, 0, FAILURE, NAN])
    assert same(floats(read(1, 106, 2)), [24]), "the supply stays readable in a fault"
    expect("state=ok", healthy)
    expect("mute=1", lambda *_: [0, OFFLINE, 0, FAILURE, NAN])

    for unit, facts in enumerate(models.values(), 1):
        assert all(map(math.isnan, floats(read(unit, 100, 2 * facts[4])))), unit
    counter, age = read(6, 4, 2)
    until(lambda: read(6, 5, 1)[0] > age + 15, lambda: "the age does not grow")
    assert read(6, 4, 1) == [counter], "a failed poll is no sample"


def connect():
    return socket.create_connection((HOST, PORT), timeout=PATIENCE)


def frame(unit, pdu, transaction=0x1234):
    pdu = bytes.fromhex(pdu)
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu


def receive(link, count):
    data = b""
    while len(data) < count and (more := link.recv(count - len(data))):
        data += more
    return data


def check(link, request, reply):
    link.sendall(request)
    got = receive(link, len(reply))
    assert got == reply, (request.hex(), got.hex(), reply.hex())


def check_served(link):
    check(link, frame(1, "03 0006 0002"), frame(1, "03 04 43e1 0000"))  # 450.0


def is_closed(link):
    try:
        return link.recv(1) == b""
    except ConnectionError:
        return True


def exceptions():
    link = connect()
    for unit, request, reply in [
        (1, "06 0000 0001", "86 01"), (1, "10 0000 0001 02 0001", "90 01"),
        (1, "05 0000 ff00", "85 01"), (1, "0f 0000 0001 01 01", "8f 01"),
        (1, "16 0000 0000 0001", "96 01"), (1, "17 0000 0001 0000 0001 02 0001", "97 01"),
        (1, "01 0000 0001", "81 01"), (1, "11", "91 01"), (1, "2b 0e 01 00", "ab 01"),
        (1, "83 0000 0001", "83 01"),
        (1, "03 0008 0001", "83 02"), (1, "04 0007 0002", "84 02"), (1, "03 0063 0002", "83 02"),
        (1, "03 0000 0066", "83 02"), (1, "03 006a 0001", "83 02"), (1, "03 ffff 0002", "83 02"),
        (1, "03 0000 0000", "83 03"), (1, "04 0064 007e", "84 03"), (1, "03 0000", "83 03"),
        (1, "03 0000 0001 00", "83 03"),
        (2, "03 0000 0001", "83 0a"), (0, "04 0000 0001", "84 0a"), (255, "03 0000 0001", "83 0a"),
    ]:
        check(link, frame(unit, request), frame(unit, reply))
    check_served(link)

    # Requests may come in pieces, or many at once.
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    request = frame(1, "04 0001 0001")
    for byte in request[:-1]:
        link.sendall(bytes([byte]))
        check_served(connect())
    check(link, request[-1:], frame(1, "04 02 0001"))
    check(link, b"".join(frame(1, "03 0001 0001", n) for n in range(100)),
          b"".join(frame(1, "03 02 0001", n) for n in range(100)))


def bad_clients():
    good = connect()
    check_served(good)

    # The server's idle time is a day, so a wait for any of these would fail the test.
    stalled = [connect() for _ in range(3)]
    stalled[1].sendall(frame(1, "03 0000 0001")[:3])
    stalled[2].sendall(frame(1, "10 0000 0002 04 0000 0000")[:-1])
    check_served(good)

    for nonsense in (b"GET / HTTP/1.0\r\n\r\n", bytes(12), b"\0\1\0\0\xff\xff\1\3",
                     b"\0\1\0\1\0\6\1\3\0\0\0\1"):
        link = connect()
        link.sendall(nonsense)
        assert is_closed(link), nonsense
        check_served(good)

    # One that never reads its replies is disconnected once they fill the buffers.
    deaf = connect()
    try:
        for _ in range(10000):
            deaf.sendall(frame(1, "03 0000 0008") * 200)
            check_served(good)
        raise AssertionError("the client that reads nothing is still connected")
    except ConnectionError:
        pass
    check(stalled[1], frame(1, "03 0000 0001")[3:], frame(1, "03 02 0001"))


def limit_of_three():
    first = connect()
    check_served(first)
    silent = [connect() for _ in range(20)]
    others = [connect(), connect()]
    for link in others + [first]:
        check_served(link)
    assert all(map(is_closed, silent))

    start = time.monotonic()
    for link in others + [first]:
        check_served(link)
    late = connect()
    late.sendall(frame(1, "03 0000 0001"))
    assert is_closed(late) or time.monotonic() - start > 10, "a working client lost its place"

    others.pop().close()
    check_served(first)
    check_served(connect())


def idle_for_two_seconds():
    start = time.monotonic()
    silent, slow = connect(), connect()
    slow.sendall(frame(1, "03 0000 0001")[:7])
    assert is_closed(silent) and is_closed(slow)
    assert time.monotonic() - start > 1.9
    check_served(connect())


globals()[sys.argv[1]]()
