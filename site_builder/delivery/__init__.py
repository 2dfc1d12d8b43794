"""Changes to messages, the outbox and its receipts. docs/delivery.md has the rules."""
