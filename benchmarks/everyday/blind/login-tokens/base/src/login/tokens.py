import jwt

ALGORITHM = "HS256"


def issue(user_id, key):
    return jwt.encode({"sub": user_id, "scope": "read"}, key, algorithm=ALGORITHM)


def user_of(token, key):
    try:
        claims = jwt.decode(token, key, algorithms=[ALGORITHM])
    except jwt.InvalidTokenError:
        return None
    return claims["sub"]
