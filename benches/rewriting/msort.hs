import Numerals

sort :: [Numeral] -> [Numeral]
sort [] = []
sort [x] = [x]
sort (x : y : zs) = deal zs [x] [y]

deal :: [Numeral] -> [Numeral] -> [Numeral] -> [Numeral]
deal [] xs ys = merge (sort xs) (sort ys)
deal (z : zs) xs ys = deal zs ys (z : xs)

merge :: [Numeral] -> [Numeral] -> [Numeral]
merge [] ys = ys
merge xs [] = xs
merge (x : xs) (y : ys) = if atMost x y then x : merge xs (y : ys) else y : merge (x : xs) ys

main :: IO ()
main = print (checksum (sort (random 8000 1)) 0)
