// The package on a board with no operating system. What needs a network or a main loop is only named.
#include <string_view>

#include "components/json/json_util.h"
#include "esphome/components/i2c/i2c_bus.h"
#include "esphome/core/scheduler.h"
#include "esphome/core/string_ref.h"

static_assert(sizeof(size_t) == 4 && !std::is_same_v<int32_t, int>);

namespace esphome {
extern struct Application { Scheduler scheduler; } App;
namespace api { extern Component *global_api_server; }
}  // namespace esphome

using namespace esphome;
#include "package.inc"
