"""A policy that gives the answers of answers.jsonl in turn, and keeps the messages in heard.jsonl."""

import sys
from pathlib import Path

answers = Path("inputs/answers.jsonl").read_text(encoding="utf-8").splitlines()
with Path("heard.jsonl").open("wb", buffering=0) as heard:
    for message, answer in zip(sys.stdin.buffer, answers, strict=False):
        heard.write(message)
        print(answer, flush=True)
