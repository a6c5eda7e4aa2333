"""An independent check of a kit: failures, stocks and deliveries, played event by event."""
