"""One import, or one library type behind an interface, can add megabytes to the program."""


def test_the_program_is_under_50_mb(h2flow_binary):
    assert h2flow_binary.stat().st_size < 50e6
