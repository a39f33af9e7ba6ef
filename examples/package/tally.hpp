// Adds up numbers that are given as text.
#ifndef TALLY_HPP
#define TALLY_HPP

#include <string>
#include <vector>

// Throws std::invalid_argument for a word that is not a number of type int.
long long tally(const std::vector<std::string> &words);

#endif
