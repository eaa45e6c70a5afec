"""Packets hold whole records, never pass their size, and decode alone."""

import base64
import contextlib
import json
import random

import pytest

import salz
import salz_host
from shapes import SHAPES, scramble, shaped, table
from support import ROOT, load, noise, run_salz

LINES = shaped("key=value", 9000).splitlines(True)
PRIMER = b"".join(LINES[:30])
STORED = json.loads((ROOT / "tests" / "streams" / "packets.json").read_text())


def pack(packer, records):
    """Return each packet, with the records that it took."""
    packets, taken = [], b""
    for record in records:
        while not packer.add(record):
            packets.append((packer.take(), taken))
            taken = b""
        taken += record
    return [*packets, (packer.take(), taken)]


@pytest.mark.parametrize("size", [40, 51, 222, 700])
@pytest.mark.parametrize("name", list(SHAPES)[:4])
@pytest.mark.sampled
def test_each_packet_fits_and_decodes_alone_at_both_ends(name, size):
    lines = shaped(name, 12_000).splitlines(True)
    primer = b"".join(lines[:30])[:-3]
    for packet, records in reversed(pack(salz.Packer(primer, size), lines[40:])):
        assert len(packet) <= size
        assert salz_host.unpack(packet, primer) == records == salz.unpack(packet, primer)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.sampled
def test_any_bytes_are_records_and_a_refusal_takes_nothing(seed):
    rng = random.Random(seed)
    primer = rng.choice((b"", b"no line end", table(seed, 9), noise(300, seed)))
    data = table(seed) + scramble(seed) + noise(400, seed)
    packer, twin = salz.Packer(primer, size := rng.choice((12, 60, 600))), salz.Packer(primer, size)
    for _ in range(3):
        taken = b""
        for _ in range(rng.randrange(25)):
            at = rng.randrange(len(data))
            record = data[at : at + rng.choice((0, 1, 8, 40, 300))]
            with contextlib.suppress(ValueError):
                if packer.add(record):
                    taken += record
                    assert twin.add(bytearray(record))
        assert (packet := packer.take()) == twin.take() and len(packet) <= size
        assert salz_host.unpack(packet, primer) == taken == salz.unpack(packet, primer)


def test_a_record_that_fits_no_packet_raises_so_that_a_loop_cannot_spin():
    packer = salz.Packer(PRIMER, 20)
    assert packer.add(LINES[40].decode()) and not packer.add(noise(30))
    assert salz_host.unpack(packer.take(), PRIMER) == LINES[40]
    with pytest.raises(ValueError, match="empty packet"):
        packer.add(noise(30))
    with pytest.raises(TypeError):
        packer.add(5)
    assert packer.take() == b""


def test_a_packet_does_not_unpack_to_more_than_a_board_holds():
    [(packet, records), _] = pack(salz.Packer(b"0,0\n" * 99, 51), [b"0,0\n" * 250] * 20)
    assert salz.unpack(packet, b"0,0\n" * 99) == records and len(records) == 16_000


def test_damage_and_other_primers_slip_through_less_than_once_in_256():
    packets = [packet for packet, _ in pack(salz.Packer(PRIMER, 20), LINES[40:])][:8]
    trials = [(packet[:cut], PRIMER) for packet in packets for cut in (1, -1)]
    trials += [(packet + b"\0", PRIMER) for packet in packets]
    trials += [(packet, PRIMER[cut:]) for cut in range(1, 6) for packet in packets]
    for packet in packets:
        value = int.from_bytes(packet, "big")
        trials += [((value ^ 1 << n).to_bytes(len(packet), "big"), PRIMER) for n in range(0, 120)]
    slips = 0
    for packet, primer in trials:
        try:
            found = salz_host.unpack(packet, primer)
        except salz_host.ChecksumError:
            with pytest.raises(ValueError, match="damaged"):
                salz.unpack(packet, primer)
        else:
            slips += 1
            assert salz.unpack(packet, primer) == found
    assert slips < len(trials) / 256


def test_stored_packets_open_and_are_made_again():
    primer = STORED["primer"].encode()
    packer = salz.Packer(primer, 300)
    for text, records in STORED["packets"].items():
        assert salz_host.unpack(bytes.fromhex(text), primer) == "".join(records).encode()
        assert all(map(packer.add, records)) and packer.take().hex() == text


def test_a_boards_packets_survive_shuffling_and_loss(device):
    load(device, "reading")
    packets, first = device.call("packed", PRIMER, LINES[40:100], 24)
    expected = pack(salz.Packer(PRIMER, 24), LINES[40:100])
    assert packets == [packet for packet, _ in expected] and first == expected[0][1]
    arrived = random.Random(0).sample(expected, len(expected) * 2 // 3)
    assert [salz_host.unpack(packet, PRIMER) for packet, _ in arrived] == [r for _, r in arrived]


def test_tune_writes_a_primer_and_unpack_takes_what_consoles_show(tmp_path):
    (tmp_path / "my.log").write_bytes(b"".join(LINES))
    done = run_salz("tune", "my.log", "--packet", 51, cwd=tmp_path)
    assert b"records a packet" in done.stdout, done.stderr
    assert run_salz("tune", "my.log", "--packet", 51, cwd=tmp_path).returncode == 2  # it is kept
    primer = (tmp_path / "my.log.primer").read_bytes()
    [(packet, records)] = pack(salz.Packer(primer), LINES[-3:])
    texts = [packet.hex(), packet.hex(" ").upper(), packet.hex(":"), "0x" + packet.hex()]
    texts += [
        base64.b64encode(packet).decode(),
        base64.urlsafe_b64encode(packet).decode().strip("="),
    ]
    command = "unpack", "--primer", tmp_path / "my.log.primer"
    assert run_salz(*command, "--", *texts).stdout == records * 6
    done = run_salz(
        *command, input="\r\n".join([texts[0], "", "?", texts[0][2:], texts[4]]).encode()
    )
    assert (done.returncode, done.stdout) == (1, records * 2)
    assert b"packet 3: it is neither" in done.stderr and b"packet 4: the packet is" in done.stderr
