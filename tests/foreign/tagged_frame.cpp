// Compiled with -fsanitize=memtag-stack, once with protection and once without.

extern "C" void TAGGED_FRAME(void (*action)(char *)) {
  char local[5000];
  action(local);
  action(local);
}
