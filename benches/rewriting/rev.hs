import Numerals

naiveReverse :: [Numeral] -> [Numeral]
naiveReverse [] = []
naiveReverse (x : xs) = naiveReverse xs ++ [x]

main :: IO ()
main = print (checksum (naiveReverse (random 6000 1)) 0)
