"""A bundle is a valid bag to the Library of Congress's `bagit`."""

import subprocess
import zipfile

import bagit


def test_a_bundle_is_a_valid_bag(repository, tmp_path):
    claims, certs = repository / "certs/all.claims", repository / "certs/archive"
    command = ["pomcert", "bundle", claims, "--certs", certs, "-o", tmp_path / "all.zip"]
    subprocess.run(command, check=True)
    zipfile.ZipFile(tmp_path / "all.zip").extractall(tmp_path / "bag")
    assert bagit.Bag(str(tmp_path / "bag")).is_valid()
    (tmp_path / "bag/data/contents.txt").write_text("other")
    assert not bagit.Bag(str(tmp_path / "bag")).is_valid()
