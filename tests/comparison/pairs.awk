# Reads the table of choices, and prints builds, one to a line, until every two choices of different
# dimensions have met. Each build starts from a pair that has not, and is filled in greedily.
/^[a-z]/ {
  if (!($1 in number))
    number[$1] = ++dimensions
  choice[number[$1], ++size[number[$1]]] = $1 "=" $2
}

function new_pairs(d, c,    other, count) {
  for (other = 1; other <= dimensions; other++)
    count += other != d && (other in build) && !((d, c, other, build[other]) in met)
  return count
}

function print_build(    d, c, best, other, line) {
  builds++
  for (d = 1; d <= dimensions; d++) {
    if (d in build)
      continue
    best = builds % size[d] + 1
    for (c = 1; c <= size[d]; c++)
      if (new_pairs(d, c) > new_pairs(d, best))
        best = c
    build[d] = best
  }
  for (d = 1; d <= dimensions; d++) {
    for (other = 1; other <= dimensions; other++)
      met[d, build[d], other, build[other]]
    line = line (d > 1 ? " " : "") choice[d, build[d]]
  }
  print line
}

END {
  for (a = dimensions; a > 1; a--)
    for (b = a - 1; b >= 1; b--)
      for (i = 1; i <= size[a]; i++)
        for (j = 1; j <= size[b]; j++)
          if (!((a, i, b, j) in met)) {
            split("", build)
            build[a] = i
            build[b] = j
            print_build()
          }
}
