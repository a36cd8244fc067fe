def pytest_configure(config):
    config.addinivalue_line(
        "markers", "unsanitized: left out under ASan, where it would mostly check another package"
    )
