// A library that holds nothing but the policy that it is linked with.
void tamper_strict_library(void) {}
