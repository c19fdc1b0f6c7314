"""InSight's seismometer, SEIS."""
