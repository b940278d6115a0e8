"""Parts as CAD files: read, checked and written."""
