"""The objects under one prefix of an S3 bucket. Credentials, region and endpoint are boto3's usual ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sweep.errors import InputError

_LOST_A_RACE = ("PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey")


class Prefix:
    """The objects under one prefix of an S3 bucket, whose failures become messages for the user."""

    def __init__(self, url: str) -> None:
        self.url = url.rstrip("/")
        self._bucket, _, prefix = self.url.removeprefix("s3://").partition("/")
        self._prefix = f"{prefix}/" if prefix else ""
        try:
            import boto3
            from botocore.config import Config
        except ImportError:
            raise InputError(f"{url}: S3 needs boto3. Install microgrid-sweep with its `cluster` extra.") from None
        with self._explained():
            config = Config(connect_timeout=5, retries={"mode": "standard", "max_attempts": 4})
            self._client: Any = boto3.Session().client("s3", config=config)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from botocore.exceptions import BotoCoreError, ClientError

        try:
            yield
        except (BotoCoreError, ClientError, ValueError) as error:
            raise InputError(
                f"{self.url}: cannot be used ({' '.join(str(error).split())}). Check that the bucket exists and has "
                "room, your AWS credentials, and AWS_ENDPOINT_URL if the server is not Amazon's."
            ) from None

    def names(self, start: str = "", *, deep: bool = True) -> dict[str, str]:
        """The ETag of each object whose name begins so."""
        with self._explained():
            pages = self._client.get_paginator("list_objects_v2").paginate(
                Bucket=self._bucket, Prefix=self._prefix + start, **({} if deep else {"Delimiter": "/"})
            )
            return {one["Key"][len(self._prefix) :]: one["ETag"] for page in pages for one in page.get("Contents", [])}

    def get(self, name: str) -> tuple[bytes, str] | None:
        """An object's content and its ETag, or None if there is no such object."""
        with self._explained():
            try:
                found = self._client.get_object(Bucket=self._bucket, Key=self._prefix + name)
            except self._client.exceptions.NoSuchKey:
                return None
            return found["Body"].read(), found["ETag"]

    def put(self, name: str, content: bytes) -> None:
        with self._explained():
            self._client.put_object(Bucket=self._bucket, Key=self._prefix + name, Body=content)

    def swap(self, name: str, content: bytes, etag: str | None) -> str | None:
        """Write only if the object still has that ETag or, with None, does not exist. Returns the new one if so."""
        condition = {"IfMatch": etag} if etag else {"IfNoneMatch": "*"}
        with self._explained():
            try:
                done = self._client.put_object(Bucket=self._bucket, Key=self._prefix + name, Body=content, **condition)
            except self._client.exceptions.ClientError as error:
                if error.response["Error"]["Code"] in _LOST_A_RACE:
                    return None
                raise
            return str(done["ETag"])

    def delete(self, name: str) -> None:
        with self._explained():
            self._client.delete_object(Bucket=self._bucket, Key=self._prefix + name)
