#-
Off statistics;
Symbols x, y, z;
Local F = (1 + x + y + z)^20;
Local G = (1 - x + y - z)^20;
.sort
Local H = F * G;
.sort
#$count = termsin_(H);
#write "%$.", $count
.end
