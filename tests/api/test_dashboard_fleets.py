from playwright.sync_api import expect

from tests.support.fleets import ferried, scattered

BIG = {"contents": 1, "size": "1TB"}


def test_users_coverage_a_backhaul_and_a_prediction(watched_ring_of, visit):
    with watched_ring_of(**scattered(speed=1, catalog=BIG)) as testbed:
        testbed.call(
            "POST", "workloads", {"requests": [{"time": 0, "user": "h01", "content": "1"}]}
        )
        page = visit(testbed, foreseen="net::ERR_")
        expect(page.locator("#coverage circle")).to_have_count(1)
        expect(page.locator(".uav.server")).to_have_count(0)
        expect(page.locator("#access line")).to_have_attribute("data-ends", "h00 u00")
        expect(page.locator(".transfer")).to_have_attribute("data-route", "origin h01")
        page.locator(".user[data-user=h01] circle").click()
        expect(page.locator("#facts")).to_contain_text("out of coverage")

        topology = testbed.get("topology")
        topology["users"][1]["predicted"] = "u00"
        page.route("**/api/v1/topology", lambda call: call.fulfill(json=topology))
        expect(page.locator(".prediction[data-of=h01]")).to_have_attribute("data-node", "u00")
        page.close()


def test_a_ferry_leaves_a_track_and_a_request_waits(watched_ring_of, visit):
    policies = {"placement": "none", "selection": "wait-for-ferry"}
    settings = ferried(speed=1, policies=policies, users={"deadline": "1h"})
    settings["groups"]["ferries"]["mobility"]["tour"] = {"hover": 1, "transit": 300, "loading": 0}
    with watched_ring_of(**settings) as testbed:
        testbed.call(
            "POST", "workloads", {"requests": [{"time": 0, "user": "h01", "content": "7"}]}
        )
        page = visit(testbed, foreseen="net::ERR_")
        expect(page.locator(".uav.ferry .name")).to_have_text("f00")
        expect(page.locator(".track")).to_have_attribute("data-of", "f00")
        expect(page.locator(".user.waiting")).to_have_attribute("data-user", "h01")
        assert [(row["user"], row["content"]) for row in testbed.get("waiting")] == [("h01", "7")]
        page.close()
