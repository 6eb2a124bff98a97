from concurrent.futures import ThreadPoolExecutor

import catalog
from catalog import store
from catalog.web.problems import UNEXPECTED
from tests.web.servers import ENDLESS, STORED, connect, serving, wait_for_jobs


def get_alone(client, address):
    with connect(client.base_url) as own:
        return own.get(address)


def test_a_full_queue_refuses_new_jobs_and_nothing_else():
    with ThreadPoolExecutor() as threads, serving(workers=1, queue=0) as client:
        formats = ("json", "json", "csv")
        sharing = [threads.submit(get_alone, client, f"{ENDLESS}&format={f}") for f in formats]
        wait_for_jobs(client, 1)

        refused = client.get("/v1/design?n=131&k=3")
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
        assert client.post("/v1/experiment", json={"factors": "a,0,1"}).status_code == 503
        for address in (STORED, f"{STORED}&format=csv&seed=1", "/v1/index?n=9", "/v1/gtable", "/"):
            assert client.get(address).status_code == 200
        assert client.get("/v1/design?n=100000&k=50").status_code == 422
        assert not any(request.done() for request in sharing)
    assert all("stopping" in request.result().json()["detail"] for request in sharing)


def test_the_cache_is_held_to_its_size(tmp_path, monkeypatch):
    monkeypatch.setenv("NOLH_CACHE_DIR", str(tmp_path))
    with serving(cache_mb=0.02) as client:
        for seed in range(8):
            client.get(f"/v1/design?n=20&k=3&method=random&seed={seed}").raise_for_status()
        newest = client.get("/v1/design?n=20&k=3&method=random&seed=7").json()
    assert newest["source"] == "cache"
    assert 0 < sum(path.stat().st_size for path in tmp_path.iterdir()) <= 20_000


def test_a_users_catalog_is_served_and_its_damage_names_no_path(client, tmp_path, monkeypatch):
    design = catalog.generate(1100, 2, method="owen", seed=0)
    store.write(tmp_path / "designs" / store.file_name(design.size), [store.to_row(design)])
    monkeypatch.setenv("NOLH_CATALOG_DIR", str(tmp_path))
    answer = client.get("/v1/design?n=1100&k=2&method=owen&generate=false").json()
    assert (answer["source"], answer["fingerprint"]) == ("catalog", design.fingerprint)

    next((tmp_path / "designs").iterdir()).write_bytes(b"damaged")
    response = get_alone(client, "/v1/design?n=1100&k=3")
    assert (response.status_code, response.json()["detail"]) == (500, UNEXPECTED)
