"""A private CA and client certificates, which the openssl program makes for each run."""

import os
import ssl
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest.mock import patch

from mock_store import Mock, Request
from test_access import QUERY, ROWS, AccessTest, at


class Tls(AccessTest):
    keys: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.keys = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
        for name, options in {
            "ca": ["-noenc"],
            "server": ["-noenc", *signed, "-addext", "subjectAltName=IP:127.0.0.1"],
            "client": ["-passout", "pass:sesame", *signed],
        }.items():
            subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                            "ec_paramgen_curve:P-256", "-subj", f"/CN={name}", "-keyout",
                            f"{name}.key", "-out", f"{name}.pem", *options],
                           cwd=cls.keys, check=True, capture_output=True)

    def secure_mock(self, clients: ssl.VerifyMode = ssl.CERT_NONE) -> Mock:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.keys / "server.pem", self.keys / "server.key")
        context.load_verify_locations(self.keys / "ca.pem")
        context.verify_mode = clients
        store = Mock(self.store.data, context)
        self.addCleanup(store.close)
        return store

    def client_settings(self) -> list[str]:
        self.enterContext(patch.dict(os.environ, {"RHOPATH_ENDPOINT_KEY_PASSWORD": "sesame"}))
        return [f"ca-file={self.keys}/ca.pem", f"client-cert={self.keys}/client.pem",
                f"client-key={self.keys}/client.key"]

    def test_a_private_ca(self) -> None:
        url, ca = self.secure_mock().url, str(self.keys / "ca.pem")
        self.enterContext(patch.dict(os.environ, {"SSL_CERT_FILE": "", "CURL_CA_BUNDLE": ""}))
        self.assertIn("set ca-file", self.fails(*at(url)))
        self.assertEqual(self.answer(QUERY, *at(url, f"ca-file={ca}")), ROWS)
        for variable in ["SSL_CERT_FILE", "CURL_CA_BUNDLE"]:
            with patch.dict(os.environ, {variable: ca}):
                self.assertEqual(self.answer(QUERY, *at(url)), ROWS)
        self.assertIn("cannot read none.pem", self.fails(*at(url, "ca-file=none.pem"), status=2))

    def test_a_client_certificate(self) -> None:
        url, settings = self.secure_mock(ssl.CERT_REQUIRED).url, self.client_settings()
        self.assertEqual(self.answer(QUERY, *at(url, *settings)), ROWS)
        self.assertIn("did not answer", self.fails(*at(url, settings[0], "retries=0")))

    def test_redirects(self) -> None:
        first, second = (self.secure_mock(ssl.CERT_OPTIONAL) for _ in range(2))
        certified: list[bool] = []

        def fault(request: Request) -> bool:
            certified.append(bool(request.connection.getpeercert()))
            return request.server is first and request.send(307, Location=second.url)

        first.fault = second.fault = fault
        options = at(first.url, *self.client_settings())
        self.assertEqual(self.answer(QUERY, *options), ROWS)
        self.assertEqual(certified, [True, False])
        first.fault = lambda request: request.send(307, Location=self.store.url)
        self.assertIn("from https to http", self.fails(*options))
        self.assertEqual(self.store.queries, [])


if __name__ == "__main__":
    unittest.main()
