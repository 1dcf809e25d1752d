"""The experiments of the chapters that replicate no paper."""
