// A daemon with glog's failure handler, which writes to the file `log`.
#include "scenario.h"

#include <fcntl.h>

// Its headers change from one release to the next, and these do not.
namespace google {
void InstallFailureSignalHandler();
void InstallFailureWriter(void (*writer)(const char *, size_t));
} // namespace google

int main() {
  static const int log = open("log", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  close(STDERR_FILENO);
  google::InstallFailureSignalHandler();
  google::InstallFailureWriter([](const char *text, size_t size) { write(log, text, size); });
  overwrite_own_return_address();
}
