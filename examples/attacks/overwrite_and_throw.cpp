// Overwrites its own saved return address and throws. The function never returns, so a check in
// its epilogue would not run: the unwinder takes the address, and with it another function's catch.
#include <stdio.h>
#include <unistd.h>

namespace {

void *volatile inside_administrator;
volatile bool password_is_wrong;

[[gnu::noinline]] void check_password() {
  inside_administrator = __builtin_return_address(0);
  if (password_is_wrong)
    throw 1;
}

[[gnu::noinline]] void administrator() {
  try {
    check_password();
  } catch (int) {
    puts("the administrator's catch runs");
    fflush(stdout);
    _exit(42);
  }
}

[[gnu::noinline]] void parse_request() {
  // This stands for a buffer overflow. The frame record is the saved x29, then the return address.
  auto *record = static_cast<void *volatile *>(__builtin_frame_address(0));
  record[1] = inside_administrator;
  throw 2;
}

} // namespace

int main() {
  administrator();
  try {
    parse_request();
  } catch (int) {
    puts("main's catch runs");
  }
}
