// Takes the place of three system calls. It is linked in, so the node cannot start without it.
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <ctime>

static int inherited(const char *variable) {
  const char *descriptor = getenv(variable);
  if (!descriptor) _exit(2);
  return atoi(descriptor);
}

// A node would listen on every interface. This one gets a socket that is bound to loopback.
extern "C" int bind(int descriptor, const sockaddr *, socklen_t) noexcept {
  return dup2(inherited("NODE_LISTENER"), descriptor) < 0 ? -1 : 0;
}

// A board's clock starts again when it boots, and gains or loses some millionths.
extern "C" int clock_gettime(clockid_t clock, timespec *time) noexcept {
  const int result = syscall(SYS_clock_gettime, clock, time);
  if (result || clock != CLOCK_MONOTONIC) return result;
  const int64_t now = time->tv_sec * 1'000'000'000LL + time->tv_nsec;
  static const int64_t booted = now, start = inherited("NODE_UPTIME"), gain = inherited("NODE_GAIN");
  const int64_t own = start * 1'000'000'000 + now - booted + (now - booted) / 1'000'000 * gain;
  *time = {time_t(own / 1'000'000'000), long(own % 1'000'000'000)};
  return 0;
}

// A transfer goes out as its address, the count to read and the bytes to write.
// Back come an errno and the bytes that were read.
extern "C" int ioctl(int descriptor, unsigned long request, ...) noexcept {
  va_list rest;
  va_start(rest, request);
  auto *call = va_arg(rest, i2c_rdwr_ioctl_data *);
  va_end(rest);
  if (request != I2C_RDWR) return syscall(SYS_ioctl, descriptor, request, call);

  const i2c_msg &first = call->msgs[0], &last = call->msgs[call->nmsgs - 1];
  const size_t sent = first.flags & I2C_M_RD ? 0 : first.len;
  const size_t wanted = last.flags & I2C_M_RD ? last.len : 0;
  if (sent > UINT8_MAX || wanted > UINT8_MAX) abort();
  uint8_t packet[2 + UINT8_MAX] = {uint8_t(first.addr), uint8_t(wanted)};
  memcpy(packet + 2, first.buf, sent);
  const int chips = inherited("NODE_CHIPS");
  if (write(chips, packet, 2 + sent) < 0 || read(chips, packet, sizeof packet) < 1) _exit(1);
  if (packet[0]) {
    errno = packet[0];
    return -1;
  }
  memcpy(last.buf, packet + 1, wanted);
  return call->nmsgs;
}
