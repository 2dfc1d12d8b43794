"""A build going public: the order of its files, the guard on falling levels, and health."""
