"""Published figures beside computed ones. Only the published figures are stored here."""
