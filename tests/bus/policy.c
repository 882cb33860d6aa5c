// SPDX-License-Identifier: MIT
/*
 * The shipped policy, on a private system bus. Tests cannot become other users, so they rename
 * those in the policy: this user always plays the daemon, and plays root, the group or neither.
 */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/bus/rig.h"

#define DAEMON_USER "user=\"vitalsd\""
#define ROOT_USER "user=\"root\""
#define READERS_GROUP "group=\"vitals\""

/* What a system bus allows before any service adds its policy. */
static const char STOCK_POLICY[] =
	"<policy context='default'><allow user='*'/><deny own='*'/><deny send_type='method_call'/>"
	"<allow send_type='signal'/><allow send_requested_reply='true' send_type='method_return'/>"
	"<allow send_requested_reply='true' send_type='error'/><allow receive_type='method_call'/>"
	"<allow receive_type='method_return'/><allow receive_type='error'/>"
	"<allow receive_type='signal'/><allow send_destination='org.freedesktop.DBus'/></policy>";

static void rename_in(char *policy, size_t size, const char *who, bool is_us)
{
	bool is_user = *who == 'u';
	char *at = strstr(policy, who);

	REQUIRE(at);

	_cleanup_(freep) char *rest = strdup(at + strlen(who));
	char name[16] = "no_such_name";

	if (is_us)
		snprintf(name, sizeof(name), "%u", is_user ? getuid() : getgid());
	snprintf(at, size - (at - policy), "%s='%s'%s", is_user ? "user" : "group", name, rest);
}

static const char *policy_for(bool daemon, bool root, bool reader)
{
	static char policy[8192];
	_cleanup_(freep) char *shipped = file_read(TEST_SOURCE_DIR "/dbus/" BUS_NAME ".conf", NULL);
	const char *start = strstr(shipped, "<policy"), *end = strstr(shipped, "</busconfig>");

	REQUIRE(start && end);
	snprintf(policy, sizeof(policy), "%s%.*s", STOCK_POLICY, (int)(end - start), start);
	rename_in(policy, sizeof(policy), DAEMON_USER, daemon);
	rename_in(policy, sizeof(policy), ROOT_USER, root);
	rename_in(policy, sizeof(policy), READERS_GROUP, reader);
	return policy;
}

struct heard {
	char daemon[64]; /* its unique name */
	int n_signals;
	bool has_left;
};

static int on_signal(sd_bus_message *message, void *userdata, _unused_ sd_bus_error *error)
{
	struct heard *heard = userdata;
	const char *name, *owner;

	if (*sd_bus_message_get_sender(message) == ':')
		heard->n_signals++;
	if (!sd_bus_message_is_signal(message, NULL, "NameOwnerChanged") ||
	    sd_bus_message_read(message, "sss", &name, NULL, &owner) < 0)
		return 0;
	if (strcmp(name, BUS_NAME) == 0 && *owner)
		snprintf(heard->daemon, sizeof(heard->daemon), "%s", owner);
	heard->has_left |= strcmp(name, heard->daemon) == 0 && !*owner;
	return 0;
}

static bool may_call(struct rig *rig, const char *name, const char *interface, const char *method,
		     const char *argument)
{
	_cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
	int r = sd_bus_call_method(rig->bus, name, DEFAULT_SENSOR, interface, method, &error, NULL,
				   argument ? "s" : "", argument);

	if (r < 0)
		CHECK_TEXT(error.name, SD_BUS_ERROR_ACCESS_DENIED);
	return r >= 0;
}

/* Listens to a daemon's whole life, and tries each way of asking it. */
static void check_access(const char *policy, bool allowed)
{
	static const char *const METHODS[] = { "Claim", "Release", "Stop", "Start",
					       "OpenWaveform" };
	RIG(rig);
	PROCESS(status);
	struct heard heard = { 0 };

	rig.system_policy = policy;
	rig_start_bus(&rig);
	REQUIRE(sd_bus_add_match(rig.bus, NULL, "type='signal'", on_signal, &heard) >= 0);
	rig_start_with(&rig, "[sensor default]\nsource=sim\nautostart=yes\n");
	RIG_UNTIL(&rig, *heard.daemon);

	for (const char *const *name = ARGV(BUS_NAME, heard.daemon); *name; name++) {
		CHECK_EQUAL(may_call(&rig, *name, "org.freedesktop.DBus.Properties", "GetAll", ""),
			    allowed);
		for (size_t i = 0; i < ARRAY_SIZE(METHODS); i++)
			CHECK_EQUAL(may_call(&rig, *name, BUS_SENSOR_INTERFACE, METHODS[i], NULL),
				    allowed);
	}
	CHECK_EQUAL(process_run(&status, ARGV(VITALSCTL, "status")), allowed ? 0 : 5);
	CHECK_CONTAINS(allowed ? status.out : status.err,
		       allowed ? "default" : "usermod -aG vitals");

	/* This makes it send PropertiesChanged and InterfacesAdded. */
	rig_reload(&rig, "[sensor default]\nsource=sim\n[sensor more]\nsource=sim\n");
	CHECK_EQUAL(process_stop(&rig.daemon, SIGTERM), 0);
	RIG_UNTIL(&rig, heard.has_left);
	CHECK_EQUAL(heard.n_signals > 0, allowed);
}

TEST(a_user_outside_the_group_gets_nothing_by_property_method_or_signal)
{
	check_access(policy_for(true, false, false), false);
}

TEST(the_group_gets_everything)
{
	check_access(policy_for(true, false, true), true);
}

TEST(root_gets_everything)
{
	check_access(policy_for(false, true, false), true);
}

TEST(a_reader_cannot_pose_as_the_daemon)
{
	RIG(rig);

	rig.system_policy = policy_for(false, false, true);
	rig_start_bus(&rig);
	CHECK_EQUAL(process_run(&rig.daemon, ARGV(VITALSD, "--bus", "system", "--source", "sim")),
		    1);
	CHECK_CONTAINS(rig.daemon.err, "Use --bus user");
}
