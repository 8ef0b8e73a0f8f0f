from environs import Env


def test_service_has_its_own_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOP_PORT", "1")
    service = tmp_path / "billing"
    service.mkdir()
    (tmp_path / "shop.env").write_text("SHOP_PORT=8000\n")
    (service / "shop.env").write_text("SHOP_PORT=8001\n")
    env = Env()
    env.read_env(str(service / "shop.env"), override=True)
    assert env.int("SHOP_PORT") == 8001
