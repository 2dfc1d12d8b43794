"""From levels to a draft, from a draft to a telegram, and the printed forms."""
