import Numerals

sort :: [Numeral] -> [Numeral]
sort [] = []
sort (pivot : xs) = split pivot xs [] []

split :: Numeral -> [Numeral] -> [Numeral] -> [Numeral] -> [Numeral]
split pivot [] low high = sort low ++ pivot : sort high
split pivot (x : xs) low high = if atMost x pivot then split pivot xs (x : low) high else split pivot xs low (x : high)

main :: IO ()
main = print (checksum (sort (random 8000 1)) 0)
