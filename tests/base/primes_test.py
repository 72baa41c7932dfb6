"""Proves the table of prime factors of 2^n - 1, on which every claim of primitivity rests."""

import functools
import math
import re
import unittest

from command import ROOT, data_lines

# Below this bound, the first 13 primes expose every composite in the Miller-Rabin test (Sorenson and Webster).
MILLER_RABIN_BOUND = 3317044064679887385961981
SMALL_PRIMES = [p for p in range(2, 1000) if all(p % d for d in range(2, p))]
HINTS = [int(word) for line in data_lines((ROOT / "tests/base/pocklington.txt").read_text()) for word in line]


def table():
    source = re.sub(r'"\s+"', "", (ROOT / "base/gf2/primes.c").read_text())
    return {int(order): list(map(int, primes.split())) for order, primes in re.findall(r'\[(\d+)\] = "(.*?)"', source)}


def passes_miller_rabin(n, base):
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    odd = (n - 1) >> twos
    return pow(base, odd, n) == 1 or any(pow(base, odd << i, n) == n - 1 for i in range(twos))


def without(n, primes):
    for p in primes:
        while n % p == 0:
            n //= p
    return n


@functools.cache
def proved_prime(n):
    if n < 1000:
        return n in SMALL_PRIMES
    if n < MILLER_RABIN_BOUND:
        return n % 2 == 1 and all(passes_miller_rabin(n, base) for base in SMALL_PRIMES[:13])
    # Pocklington: primes that make up more than the square root of n - 1, each with a witness.
    known = [q for q in SMALL_PRIMES + HINTS if (n - 1) % q == 0 and proved_prime(q)]
    return ((n - 1) // without(n - 1, known)) ** 2 > n and all(
        any(pow(a, n - 1, n) == 1 and math.gcd(pow(a, (n - 1) // q, n) - 1, n) == 1 for a in SMALL_PRIMES)
        for q in known)


class Primes(unittest.TestCase):
    def test_every_entry_is_prime(self):
        for order, primes in table().items():
            for p in primes:
                self.assertTrue(proved_prime(p), f"{p}, of order {order}")

    def test_no_factor_is_missing(self):
        primes = table()
        for n in range(1, 257):
            listed = [p for order in range(1, n + 1) if n % order == 0 for p in primes[order]]
            self.assertEqual(without(2 ** n - 1, listed), 1, n)

    def test_composites_get_no_proof(self):
        for n in (2 ** 11 - 1, 2 ** 67 - 1, MILLER_RABIN_BOUND, 2 ** 128 + 1):
            self.assertFalse(proved_prime(n), n)
