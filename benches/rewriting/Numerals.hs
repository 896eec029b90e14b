module Numerals where

data Numeral = Z | S !Numeral

atMost :: Numeral -> Numeral -> Bool
atMost Z _ = True
atMost (S _) Z = False
atMost (S m) (S n) = atMost m n

numeral :: Int -> Numeral
numeral 0 = Z
numeral n = S (numeral (n - 1))

value :: Numeral -> Int
value Z = 0
value (S n) = value n + 1

random :: Int -> Int -> [Numeral]
random 0 _ = []
random n seed = numeral (seed `rem` 500) : random (n - 1) (seed * 48271 `rem` 2147483647)

checksum :: [Numeral] -> Int -> Int
checksum [] total = total
checksum (x : xs) total = checksum xs ((total * 31 + value x) `rem` 1000003)
