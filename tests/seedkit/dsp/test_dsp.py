"""Against SciPy, NumPy and ObsPy."""

import pytest

from seedkit import SeedError, dsp
from tests.support import peer, wander

SAMPLES = [value + 5000.0 for value in wander(3000)]


def assert_close(ours, theirs, tolerance=1e-9):
    assert len(ours) == len(theirs)
    assert max(abs(a - b) for a, b in zip(ours, theirs)) <= tolerance * max(map(abs, theirs))


@pytest.mark.parametrize("order", [1, 2, 3, 4, 6])
@pytest.mark.parametrize(
    ("low", "high", "kind"), [(0.4, 30, "bandpass"), (3, 4, "bandpass"), (1, None, "highpass"), (None, 5, "lowpass")]
)
def test_butterworth_filters_causal_in_pieces_and_zero_phase(order, low, high, kind):
    signal = peer("scipy.signal")
    theirs = signal.butter(order, [low, high] if low and high else low or high, kind, fs=80, output="sos")
    running = dsp.SectionFilter(sections := dsp.butterworth(order, 80, low, high))
    assert_close(running(SAMPLES[:7]) + running([]) + running(SAMPLES[7:]), signal.sosfilt(theirs, SAMPLES))
    assert_close(dsp.zero_phase(sections, SAMPLES), signal.sosfiltfilt(theirs, SAMPLES))


@pytest.mark.parametrize("corners", [(5, 3), (1, 40), (0, 1), (None, None)])
def test_impossible_corners_are_refused(corners):
    with pytest.raises(SeedError, match="Nyquist frequency, 40 Hz"):
        dsp.butterworth(4, 80, *corners)


@pytest.mark.parametrize("length", [2, 4, 8, 32, 512, 2048])
def test_fourier_transforms(length):
    numpy, values = peer("numpy"), [complex(a, b) for a, b in zip(SAMPLES[:length], wander(length, 1))]
    assert_close(dsp.fft(values), numpy.fft.fft(values))
    assert_close(dsp.ifft(dsp.fft(values)), values)
    assert_close(dsp.rfft(SAMPLES[: length - 1], length), numpy.fft.rfft(SAMPLES[: length - 1], length))
    assert_close(dsp.irfft(dsp.rfft(SAMPLES[:length])), SAMPLES[:length])


def test_detrend_taper_and_decimate():
    signal = peer("scipy.signal")
    assert_close(dsp.detrend(SAMPLES), signal.detrend(SAMPLES))
    assert_close(dsp.taper([1.0] * 101, 0.2), signal.windows.tukey(101, 0.4))
    for factor in (2, 7):
        assert_close(dsp.decimate(SAMPLES, factor), signal.decimate(SAMPLES, factor, ftype="fir"))


def test_triggers():
    numpy, noise = peer("numpy"), [b - a for a, b in zip(SAMPLES, SAMPLES[1:1000])]  # noqa: RUF007
    assert_close(dsp.sta_lta(noise, 10, 100), peer("obspy.signal.trigger").classic_sta_lta(numpy.array(noise), 10, 100))
    windows = numpy.lib.stride_tricks.sliding_window_view(noise, 50)
    assert_close(dsp.kurtosis(noise, 50), [0] * 49 + list(peer("scipy.stats").kurtosis(windows, axis=1)))
