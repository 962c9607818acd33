"""The attitude controller and its estimators. Pure: state and dt in, command out."""
