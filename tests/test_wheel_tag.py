"""The platform in the name of a wheel that holds the kernel."""

import pytest


@pytest.mark.parametrize(
    ("platform", "tag"),
    [
        ("macosx-14.6-arm64", "macosx_14_0_arm64"),
        ("macosx-11-x86_64", "macosx_11_0_x86_64"),
        ("macosx-10.9-universal2", "macosx_10_9_universal2"),
        ("linux-x86_64", "linux_x86_64"),
    ],
)
def test_pip_knows_the_tag(platform, tag):
    from scripts.build_kernel import platform_tag

    assert platform_tag(platform) == tag
