"""Measures recall on the homographs that dnstwist makes. Usage: python3 homographs.py PATH-TO-ENSSCAN"""
import json
import subprocess
import sys

import dnstwist

BRANDS = """google facebook amazon paypal microsoft apple netflix instagram twitter linkedin wikipedia binance coinbase
myetherwallet blockchain yahoo dropbox adobe github whatsapp youtube walmart chase wellsfargo bankofamerica ebay zoom
quora jetblue kraken xbox vimeo""".split()


def recall(title, pairs):
    command = [sys.argv[1], "compare", "--profile", "uts46", "--parent", "com", "--format", "json"]
    results = json.loads(subprocess.run(command, input=json.dumps(pairs), capture_output=True, text=True, check=True).stdout)
    found = sum(result["level"] != "none" for result in results)
    print(f"{title}: {found} of {len(results)}, {found / len(results):.1%}")


# The fuzzer makes two rounds of changes, and some are ASCII typos such as e to c.
made = [(brand, fake) for brand in BRANDS for fake in sorted(dnstwist.Fuzzer(brand + ".com")._homoglyph()) if not fake.isascii()]
swapped = [(a, b) for a, b in made if len(a) == len(b) and all(x == y or not y.isascii() for x, y in zip(a, b))]
glyphs = dnstwist.Fuzzer("a.com").glyphs
recall("each non-ASCII substitution", [(f"x{a}x", f"x{b}x") for a in glyphs for b in glyphs[a] if not b.isascii()])
recall("names whose changed characters are all non-ASCII", swapped)
recall("names with any non-ASCII character", made)
