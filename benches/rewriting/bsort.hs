import Numerals

sort :: [Numeral] -> [Numeral]
sort [] = []
sort (x : xs) = bubble x xs []

bubble :: Numeral -> [Numeral] -> [Numeral] -> [Numeral]
bubble least [] passed = least : sort passed
bubble x (y : ys) passed = if atMost x y then bubble x ys (y : passed) else bubble y ys (x : passed)

main :: IO ()
main = print (checksum (sort (random 700 1)) 0)
